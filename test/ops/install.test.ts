// From a fresh clone and from `npm install -g`, as a new user would. These need the package registry.

import { expect, test } from 'bun:test'
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { run } from '../../shared/base/run'
import { tscPath } from '../../shared/projects/typescript/connection'
import { BROKEN_COMMIT, commit, GOOD_COMMIT, git, must, remoteAndClone } from '../support/checkout'
import { Fleet, fleetSettings } from '../support/fleet'
import { scratch } from '../support/scratch'
import { askShipped } from '../support/shipped'
import { eventually } from '../support/wait'

const SLOW = 180_000

test(
  'a fresh clone starts, upgrades to a good commit, and goes back from a broken one',
  async () => {
    const { remote, clone } = await remoteAndClone()
    const fleet = await new Fleet(fleetSettings({ NOSE_UPGRADE_WAIT: '25' })).start(['npm', 'start'], clone)
    const upgrade = () =>
      must(['sh', '-c', 'node ops/nose.mjs upgrade || true'], { cwd: clone, env: fleet.env })
    try {
      const tab = await fleet.client()
      appendFileSync(`${clone}/Caddyfile`, '# mine\n')
      expect(await upgrade()).toContain('Already up to date')

      const good = await commit(remote, GOOD_COMMIT)
      await tab.text('kept = 1; upgrade')
      await tab.next('notice', ({ data }) => data.includes(`to ${good}`))
      expect(await tab.value('[(novelty) kept]')).toEqual(['new', 1])

      await commit(remote, BROKEN_COMMIT)
      expect(await upgrade()).toContain(`went back to ${good}`)
      expect([await git(clone, 'rev-parse', '--short', 'HEAD'), await tab.value('novelty')]).toEqual([
        good,
        'new',
      ])

      await commit(remote, { Caddyfile: 'theirs' })
      expect(await upgrade()).toContain('local changes')
      expect(readFileSync(`${clone}/Caddyfile`, 'utf8')).toEndWith('# mine\n')
    } finally {
      await fleet.stop()
    }
  },
  SLOW,
)

test(
  'bun dev reloads a service when its source is saved',
  async () => {
    const { clone } = await remoteAndClone()
    await must([process.execPath, 'install', '--frozen-lockfile'], { cwd: clone })
    const fleet = await new Fleet(fleetSettings()).start([process.execPath, 'dev'], clone)
    try {
      const pages = `${clone}/services/webapps/pages.ts`
      writeFileSync(pages, readFileSync(pages, 'utf8').replace('There is no app', 'Edited: no app'))
      await eventually(async () => expect(await fleet.page('nobody')).toContain('Edited'))
    } finally {
      await fleet.stop()
    }
  },
  SLOW,
)

// A global install has its packages inside its own folder, and a local one beside it.
test.each([
  ['a tarball', 'project', 'node_modules/.bin/nose'],
  ['a git URL', 'global', 'bin/nose'],
])(
  'installed from %s (%s) with no scripts, it runs and writes nothing into its folder',
  async (kind, location, program) => {
    const [{ remote }, prefix] = [await remoteAndClone(), scratch()]
    const source =
      kind === 'a git URL'
        ? `git+file://${remote}`
        : `${remote}/${await must(['npm', 'pack', '--silent'], { cwd: remote })}`
    await must([
      'npm',
      'install',
      `--location=${location}`,
      '--prefix',
      prefix,
      '--ignore-scripts',
      '--prefer-offline',
      '--no-audit',
      source,
    ])
    const nose = `${prefix}/${program}`
    const listing = () =>
      must(['sh', '-c', 'find . -print0 | sort -z | xargs -0 ls -ld | cksum'], { cwd: prefix })
    const before = await listing()

    const fleet = await new Fleet(fleetSettings()).start([nose, 'up'], scratch())
    try {
      expect(
        await must([nose, 'exec', 'mkproject hello; [[n=1]] | chart n n; ls | length'], {
          env: fleet.env,
        }),
      ).toEndWith('3')
      expect(await must([nose, 'eval', '[1 2] | sum'], { cwd: scratch() })).toBe('3')
      fleet.write({ 'hello/wrong.ts': 'export const n: number = Bun.version' })
      expect(await must([nose, 'eval', '--json', 'check hello | get line'], { env: fleet.env })).toBe('[1]')
      const [path, position] = [`${fleet.dir}/hello/new.ts`, { line: 0, character: 8 }]
      const completions = await fetch(`${fleet.url}/api/files/editor-language?project=hello`, {
        method: 'POST',
        headers: { authorization: `Bearer ${fleet.token}` },
        body: JSON.stringify({
          method: 'textDocument/completion',
          path,
          params: { position },
          documents: { [path]: 'dataPath' },
        }),
      })
      expect(await completions.text()).toContain('"description":"@/project"')
      expect(await fleet.page('hello')).toContain('Hello from hello')
      expect(await (await fetch(fleet.url)).text()).toMatch(/assets\/main-/)
      fleet.write({ 'root/bin/bold.tsx': '/// <reference lib="dom" />\nexport default () => <b>bold</b>' })
      const bundle = await fetch(`${fleet.url}/api/files/bundle?project=root&name=bold`, {
        headers: { authorization: `Bearer ${fleet.token}` },
      })
      expect(await bundle.json()).toHaveProperty('code')

      const tab = await fleet.client()
      expect(await tab.text('help shipping')).toContain('Shipping an app')
      await tab.text('mkproject play game; ship hello')
      expect((await fleet.app('play', '/player.js')).status).toBe(200)
      expect(existsSync(`${fleet.dir}/_shipped/hello/runtime/bun.lock`)).toBe(true)
      if (process.platform === 'linux')
        expect(await askShipped(`${fleet.dir}/_shipped/hello`, ['/'])).toEqual([200])

      await must([nose, 'types', `${fleet.dir}/hello`])
      const { output } = await run([tscPath()], { cwd: `${fleet.dir}/hello` })
      expect(output.trim().split('\n')).toEqual([expect.stringMatching(/^wrong\.ts\(1,.*'number'/)])
    } finally {
      await fleet.stop()
    }
    expect(await listing()).toBe(before)
  },
  SLOW,
)

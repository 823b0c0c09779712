// Links that lead out of a project are followed only where the project has no wall.

import { expect, test } from 'bun:test'
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs'
import { findFile } from '../../../services/webapps/static/files'
import { contentOf } from '../../../services/webapps/static/send'
import { projectDir } from '../../../shared/config/paths'
import { siteOf } from '../../../shared/projects/sites'
import { setWall } from '../../../shared/projects/wall'
import { useFleet } from '../../support/fleet'
import { scratch, writeFiles } from '../../support/scratch'
import { eventually, until } from '../../support/wait'

const fleet = useFleet()
const outside = scratch({ env: 'KEY=SECRET', 'code.ts': "export default 'SECRET'" })

async function walled(name, files, links = {}) {
  fleet.write(Object.fromEntries(Object.entries(files).map(([path, text]) => [`${name}/${path}`, text])))
  const tab = await fleet.client()
  await tab.text(`project ${name}; wall`)
  for (const [path, target] of Object.entries(links)) symlinkSync(target, `${fleet.dir}/${name}/${path}`)
  return tab
}

test('a .env that links out is refused, until that place is allowed or the wall is down', async () => {
  const tab = await walled(
    'env',
    { 'index.ts': 'export default () => String(process.env.KEY)' },
    { '.env': `${outside}/env` },
  )
  expect(await fleet.page('env')).not.toContain('SECRET')
  expect(await tab.error('1')).toContain('.env is not followed')
  for (const line of [`wall allow=${outside}`, 'wall allow=[]; wall --off']) {
    await tab.text(line)
    await eventually(async () => expect(await fleet.page('env')).toBe('SECRET'))
  }
})

test('a walled project’s .env does not steer the owner’s commands', async () => {
  const tab = await walled('steer', {
    '.env': `NOSE_DATA=${outside}\nLD_PRELOAD=x.so\nAll_Proxy=x\nNODE_TLS_REJECT_UNAUTHORIZED=0\nPLAIN=1`,
    'bin/seen.ts': `export default () => ['NOSE_DATA', 'LD_PRELOAD', 'All_Proxy', 'NODE_TLS_REJECT_UNAUTHORIZED', 'PLAIN'].filter((name) => process.env[name])`,
  })
  expect(await tab.value('seen')).toEqual(['PLAIN'])
})

test('commands do not follow links in the data', async () => {
  const tab = await walled('data', {
    'bin/keep.ts': `import { setState } from '@/state'\nexport default () => setState('a', 1)`,
    'bin/put.ts': `import { dataPath } from '@/project'\nexport default (name: string) => Bun.write(dataPath(name), 'x')`,
  })
  const data = fleet.state('projects/data/data')
  await tab.text('keep; put own/a')
  renameSync(`${data}/state.db`, `${data}/old.db`)
  for (const [name, target] of [
    ['state.db', `${outside}/new.db`],
    ['out', outside],
    ['in', 'own'],
  ])
    symlinkSync(target, `${data}/${name}`)
  for (const line of ['keep', 'put out/a']) expect(await tab.error(line)).toContain('is not followed')
  await tab.text('put in/b')
  expect([readdirSync(outside).sort(), readdirSync(`${data}/own`).sort()]).toEqual([
    ['code.ts', 'env'],
    ['a', 'b'],
  ])
})

test('the last good copy takes no code from outside', async () => {
  await walled('copy', { 'index.ts': `export default () => 'one'` })
  const copy = () =>
    Object.values(JSON.parse(readFileSync(fleet.state('projects/copy/last-good.json'), 'utf8')).files)
      .map(atob)
      .join()
  await fleet.page('copy')
  await until(() => copy().includes('one'))
  symlinkSync(`${outside}/code.ts`, `${fleet.dir}/copy/lib.ts`)
  fleet.write({
    'copy/index.ts': `export const later = () => import('./lib.ts')\nexport default () => 'two'`,
  })
  await eventually(async () => expect(await fleet.page('copy')).toBe('two'))
  await fleet.tab.text('restart copy')
  expect(copy()).not.toContain('SECRET')
})

test('a build cannot deliver through a link', async () => {
  const build = 'rm away && mkdir away && echo x > away/planted'
  const tab = await walled(
    'built',
    { 'package.json': JSON.stringify({ scripts: { build } }) },
    { away: outside },
  )
  expect(await tab.error('build')).toContain('is not followed')
  expect(existsSync(`${outside}/planted`)).toBe(false)
})

test('a walled site still has its files, ranges, rules, bundles, builds and versions', async () => {
  const tab = await walled('site', {
    'pub/a.txt': '0123456789',
    'pub/note.md': 'text',
    'pub/_redirects': '/old /a.txt',
    'pub/main.tsx': `import { n } from '../n'\nconsole.log(<b>{n}</b>)`,
    'n.ts': 'export const n: number = 64',
    'package.json': JSON.stringify({
      scripts: { build: 'mkdir -p pub/made dist && echo made | tee dist/x > pub/made/b.txt' },
    }),
  })
  await tab.text('build; versions')
  expect(await fleet.page('site', '/a.txt', { headers: { range: 'bytes=2-4' } })).toBe('234')
  expect(await fleet.page('site', '/note')).toContain('<title>note</title>')
  expect(await fleet.page('site', '/made/b.txt')).toBe('made\n')
  expect((await fleet.app('site', '/old')).status).toBe(301)
  expect(await fleet.page('site', '/main.tsx', { headers: { 'sec-fetch-dest': 'script' } })).toContain(
    'var n = 64',
  )
  await tab.text("'new' | save -f pub/a.txt")
  expect(await fleet.page('site', '/a.txt')).toStartWith('new')
  await tab.text('rollback')
  expect(await fleet.page('site', '/a.txt')).toBe('0123456789')
})

test('a static file that is swapped for a link after it was found is not sent', async () => {
  mkdirSync(projectDir('swap'), { recursive: true })
  const pub = writeFiles(`${projectDir('swap')}/pub`, { 'early/env': 'own', 'late/env': 'own' })
  await setWall('swap', { isOn: true, allow: [] })
  const site = siteOf('swap')
  const [early, late] = [findFile(site, '/early/env'), await contentOf(site, findFile(site, '/late/env'))]
  for (const name of ['early', 'late']) {
    renameSync(`${pub}/${name}`, `${pub}/${name}-was`)
    symlinkSync(outside, `${pub}/${name}`)
  }
  await expect(contentOf(site, early)).rejects.toThrow('not followed')
  expect(await late.body.text()).toBe('own')
})

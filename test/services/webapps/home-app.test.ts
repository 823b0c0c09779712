// What a home app needs: templates, secrets, jobs, packages and versions.

import { expect, test } from 'bun:test'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { run } from '../../../shared/base/run'
import { useFleet } from '../../support/fleet'
import { scratch } from '../../support/scratch'
import { eventually, until } from '../../support/wait'

const fleet = useFleet()
const signing = (name, message) =>
  fleet.app('family', '/sign', { method: 'POST', body: new URLSearchParams({ name, message }) })

test('the guestbook has a form, SQLite, live updates, an API key and a nightly job', async () => {
  const { tab } = fleet
  expect(await tab.text('mkproject family guestbook')).toContain(
    `http://family.localhost:${fleet.env.NOSE_HTTP_PORT}`,
  )
  const live = (await fleet.app('family', '/live')).body.getReader()
  await live.read()
  for (const _ of [1, 2]) expect((await signing('Ada', '<b>hi')).status).toBe(303)
  expect(Buffer.from((await live.read()).value).toString()).toContain('&lt;b&gt;hi')
  expect(await fleet.page('family')).toContain('&lt;b&gt;hi')

  const headers = { authorization: 'Bearer sesame' }
  expect((await fleet.app('family', '/api/entries', { headers })).status).toBe(401)
  expect((await tab.answering('secret set API_KEY', 'sesame')).question.hidden).toBe(true)
  await eventually(async () =>
    expect(await (await fleet.app('family', '/api/entries', { headers })).json()).toHaveLength(2),
  )

  await tab.run('timezone Asia/Tokyo')
  expect(await tab.value('jobs | first')).toMatchObject({
    app: 'family',
    job: 'tidy',
    last: null,
    next: expect.stringContaining('T18:00:00'),
  })
  await tab.text('jobs run=tidy')
  expect(await tab.value('[(guests | get name) (jobs | get result)]')).toEqual([['Ada'], ['ok']])
})

test('the other templates work', async () => {
  await fleet.tab.text('mkproject hello; mkproject site static; mkproject todo api')
  expect(await fleet.page('hello')).toContain('Hello from hello')
  expect(await fleet.page('site', '/about')).toContain('About</h1>')
  await fleet.app('todo', '/todos', { method: 'POST', body: '{"text":"milk"}' })
  expect(await fleet.page('todo', '/todos')).toBe('[{"id":1,"text":"milk"}]')
})

test('a secret arrives exactly, and is nowhere else', async () => {
  const value = `p$ss "w0rd" 'x' \\n\nsecond-line-\${HOME} é`
  fleet.write({
    'vault/index.ts': `export default () => { console.log(process.env.KEY); return [process.env.KEY, process.env.PIPED, process.env.PLAIN] }`,
    'vault/.env': `\ufeff# note\r\nexport PLAIN='abc$def' # why\r\nKEY=overridden\r\n`,
  })
  const tab = await fleet.client()
  await tab.run('project vault')
  await tab.answering('secret set KEY', value)
  await tab.run("'piped-w0rd' | secret set PIPED", { remember: true })
  expect((await tab.run('secret set TYPED typed-w0rd', { remember: true })).status).toBe('error')
  expect(await (await fleet.app('vault')).json()).toEqual([value, 'piped-w0rd', 'abc$def'])
  expect(await tab.value('secret list')).toEqual(['KEY', 'PIPED'])
  await until(() => tab.value("logs | grep '[secret]' | first"))
  const everywhere = JSON.stringify([await tab.value('[(logs) (history)]'), tab.messages, fleet.log()])
  expect(everywhere).not.toMatch(/w0rd|second-line/)
  expect((await run(['grep', '-r', 'w0rd', fleet.dir])).output).toBe('')
  await tab.text('secret rm KEY')
  await eventually(async () => expect((await (await fleet.app('vault')).json())[0]).toBe('overridden'))
})

test('a job wakes its app, never overlaps, and its failures are listed', async () => {
  fleet.write({
    'clock/jobs/slow.ts': `export const schedule = '* * * * * *'\nexport default async () => { console.log('in'); while (!(await Bun.file('go').exists())) await Bun.sleep(10) }`,
    'clock/jobs/fails.ts': `export const schedule = '* * * * * *'\nexport default () => { throw new Error('no luck') }`,
    'clock/jobs/wrong.ts': `export const schedule = '61 * * * *'\nexport default () => {}`,
  })
  await until(async () => (await fleet.tab.value("logs clock | grep 'fails failed' | length")) >= 3)
  expect(await fleet.tab.value("logs clock | grep 'slow started' | length")).toBe(1)
  const results = await fleet.tab.value('jobs clock | sort job | get result')
  expect(results).toEqual([
    expect.stringMatching(/no luck|running/),
    'running',
    expect.stringContaining('bad schedule'),
  ])
  fleet.write({ 'clock/go': '' })
  await until(() => fleet.tab.value("logs clock | grep 'slow finished' | first"))
  await fleet.tab.text('rm -r ~/clock')
})

test('a job may be JavaScript, and one that can never run says so', async () => {
  const job = (schedule) => `export const schedule = '${schedule}'\nexport default () => {}`
  fleet.write({
    'chores/jobs/plain.js': job('@yearly'),
    'chores/jobs/queue.js': 'export default () => {}',
    'chores/jobs/never.ts': job('0 0 30 2 *'),
    'chores/jobs/never.js': job('@yearly'),
  })
  expect(await fleet.tab.text('jobs chores run=plain')).toBe('plain finished')
  expect(await fleet.tab.value('jobs chores | sort job | get result')).toEqual([
    expect.stringContaining('never comes'),
    'ok',
  ])
})

test('install gives requirements.txt to pip, and does not pass over another list', async () => {
  // In place of a virtual environment, which takes seconds to make.
  fleet.write({
    'snake/requirements.txt': 'flask',
    'snake/.venv/bin/pip': '',
    'snake/.venv/bin/python': '#!/bin/sh\necho "asked: $*"; test -f works',
    'ruby/Gemfile': '',
  })
  await run(['chmod', '+x', 'pip', 'python'], { cwd: `${fleet.dir}/snake/.venv/bin` })
  const tab = await fleet.client()
  expect(await tab.error('project snake; install')).toMatch(/asked: -m pip install .*-r requirements.txt/)
  fleet.write({ 'snake/works': '' })
  expect(await tab.text('install')).toContain('into .venv')
  expect(await tab.error('project ruby; install')).toContain('not Gemfile')
})

test('install adds a package for the app and its commands', async () => {
  const source = scratch({
    'package/package.json': '{"name":"shouty","version":"1.0.0"}',
    'package/index.js': 'exports.shout = (s) => s + "!"',
  })
  await run(['tar', 'czf', 'shouty.tgz', 'package'], { cwd: source })
  const uses = `import { shout } from 'shouty'\nexport default () => shout('hi')`
  fleet.write({ 'needy/index.ts': uses, 'needy/bin/yell.ts': uses })
  const tab = await fleet.client()
  await tab.run('project needy')
  expect(await tab.error('yell')).toContain('install')
  expect((await fleet.app('needy')).status).toBe(503)
  expect(await tab.text(`install ${source}/shouty.tgz`)).toContain('shouty')
  expect([await tab.value('yell'), await fleet.page('needy')]).toEqual(['hi!', 'hi!'])
  expect(await tab.error('install ./nothing.tgz')).toContain('Could not install')
})

test('versions are taken by themselves, and a rollback leaves data, secrets and .git alone', async () => {
  const folder = `${fleet.dir}/diary`
  fleet.write({
    'diary/index.ts': `export default () => 'first'\r\n`,
    'diary/.env': 'A=1',
    'diary/data/x': '1',
    'diary/.gitignore': '*.ts',
    'diary/.git/HEAD': 'mine',
  })
  const commits = async () =>
    (
      await run(['git', '--git-dir', fleet.state('projects/diary/versions.git'), 'log', '--format=%s'])
    ).output.split('\n').length - 1
  await until(async () => (await commits()) === 1)
  fleet.write({
    'diary/index.ts': `export default () => 'second'`,
    'diary/new.ts': '',
    'diary/.env': 'A=2',
    'diary/data/x': '2',
  })
  await until(async () => (await commits()) === 2)

  const tab = await fleet.client()
  expect(await tab.value('project diary; versions | get change')).toEqual([
    'index.ts, new.ts',
    '.gitignore, index.ts',
  ])
  expect(await tab.value('versions 1')).toMatch(
    /-export default \(\) => 'first'[\s\S]*\+export default \(\) => 'second'/,
  )
  await tab.text('rollback')
  expect(
    ['index.ts', '.env', 'data/x', '.git/HEAD'].map((name) => readFileSync(`${folder}/${name}`, 'utf8')),
  ).toEqual([`export default () => 'first'\r\n`, 'A=2', '2', 'mine'])
  expect([existsSync(`${folder}/new.ts`), await fleet.page('diary')]).toEqual([false, 'first'])

  writeFileSync(`${folder}/new.ts`, Buffer.alloc(6_000_000))
  expect(await tab.error('rollback 2')).toContain('in no version')
  await tab.text('rm new.ts; rollback 2')
  await eventually(async () => expect(await fleet.page('diary')).toBe('second'))
  expect(await tab.error('rollback 99')).toContain('1 to 4')
})

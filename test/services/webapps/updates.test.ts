import { expect, test } from 'bun:test'
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { useFleet } from '../../support/fleet'
import { eventually, freePort, isAlive, until } from '../../support/wait'

const fleet = useFleet()
const rowOf = async (name) => (await fleet.tab.value(`apps | where name = '${name}'`))[0]
const serves = (name, text) => eventually(async () => expect(await fleet.page(name)).toBe(text))
const logs = (name, text) => until(async () => (await fleet.tab.text(`logs ${name}`)).includes(text))

const HOLDERS = {
  lock: `import { Database } from 'bun:sqlite'
    import { dataPath } from '@/project'
    globalThis.db = new Database(dataPath('b.db'))
    db.run('PRAGMA locking_mode = EXCLUSIVE; CREATE TABLE IF NOT EXISTS t (x); INSERT INTO t VALUES (1)')`,
  port: `Bun.listen({ hostname: '127.0.0.1', port: ${freePort()}, socket: { data() {} } })`,
}

test.concurrent.each(Object.entries(HOLDERS))(
  'an app that holds a %s updates on save, and no POST fails',
  async (name, holder) => {
    const save = (version) =>
      fleet.write({
        [`${name}/index.ts`]: `${holder}\nexport default async (r) => '${version}' + await r.text()`,
      })
    save('v1')
    await serves(name, 'v1')
    let isDone = false
    const answers = new Set()
    const posters = [1, 2].map(async () => {
      while (!isDone) answers.add((await fleet.page(name, '/', { method: 'POST', body: ' body' })).slice(2))
    })
    for (const version of ['v2', 'v3']) {
      save(version)
      await serves(name, version)
    }
    isDone = true
    await Promise.all(posters)
    expect([...answers]).toEqual([' body'])
  },
)

test.concurrent('restart gives a new process, or says why not', async () => {
  const app = `import * as fs from 'node:fs'
    if (fs.existsSync('taken')) throw new Error('Somebody is here')
    fs.writeFileSync('taken', '')
    process.on('SIGTERM', () => { fs.rmSync('taken'); process.exit() })
    export default () => process.pid`
  fleet.write({ 'again/index.ts': app })
  const first = await fleet.page('again')
  const tab = await fleet.client()
  expect(await tab.text('restart again')).toBe('Restarted again')
  const second = await fleet.page('again')
  expect([second === first, isAlive(first)]).toEqual([false, false])
  fleet.write({ 'again/index.ts': 'export default (' })
  expect(await tab.error('restart again')).toContain('Syntax error')
  expect(await fleet.page('again')).toBe(second)
})

test.concurrent('a template goes live, and what the app writes restarts nothing', async () => {
  fleet.write({
    'page/views/page.txt': 'v1',
    'page/db.json': '{}',
    'page/index.ts': `import { createWriteStream, renameSync, writeFileSync } from 'node:fs'
      import { writeFile } from 'node:fs/promises'
      import './db.json'
      const page = await Bun.file('views/page.txt').text()
      const log = createWriteStream('log.txt')
      export default async () => {
        writeFileSync('db.tmp', '{}'); renameSync('db.tmp', 'db.json'); log.write('x')
        await Promise.all([Bun.write('a.html', 'x'), writeFile('b.md', 'x'), Bun.file('c.js').write('x')])
        return page + ' ' + process.pid
      }`,
  })
  const first = await fleet.page('page')
  // Past several scans of the project.
  for (let i = 0; i < 20; i++)
    await rowOf('page').then(async () => expect(await fleet.page('page')).toBe(first))
  fleet.write({ 'page/views/page.txt': 'v2' })
  await eventually(async () => expect(await fleet.page('page')).toStartWith('v2'))
})

test.concurrent('a save lets a finite event stream finish', async () => {
  const app = (version) => `import { existsSync } from 'node:fs'
    export default (r) => r.url.endsWith('/events') ? new Response(async function* () {
      while (!existsSync('go')) { yield 'data: wait\\n\\n'; await Bun.sleep(50) }
      yield 'data: last\\n\\n'
    }, { headers: { 'content-type': 'text/event-stream' } }) : '${version}'`
  fleet.write({ 'finite/index.ts': app('v1') })
  const stream = await fleet.app('finite', '/events', { headers: { accept: 'text/event-stream' } })
  fleet.write({ 'finite/index.ts': app('v2') })
  await serves('finite', 'v2')
  let text = ''
  for await (const chunk of stream.body) {
    text += Buffer.from(chunk)
    if (text.split('wait').length > 50) fleet.write({ 'finite/go': '' })
  }
  expect(text).toEndWith('data: last\n\n')
})

test.concurrent.each([
  ['timer', `setTimeout(() => console.log('work finished'), 2500)`],
  ['promised', `server.waitUntil(Bun.$\`sleep 2.5\`.then(() => console.log('work finished')))`],
])('work that a %s goes on with after the response finishes before sleep', async (name, work) => {
  fleet.write({
    [`${name}/index.ts`]: `export const awake = 1\nexport default (_, server) => { ${work}; return 'ok' }`,
  })
  await fleet.page(name)
  await logs(name, 'Asleep')
  expect(await fleet.tab.text(`logs ${name}`)).toMatch(/work finished.*Asleep/s)
})

test('the last good version outlives a restart, with the data as it is now', async () => {
  const app = `import word from './lib/word'
    const page = await Bun.file('page.html').text()
    export default async () => { await Bun.write('made.txt', 'new'); return word + page + await Bun.file('count.json').text() }`
  fleet.write({
    'good/index.ts': app,
    'good/lib/word.ts': `export default 'a'`,
    'good/page.html': 'b',
    'good/count.json': '1',
  })
  await serves('good', 'ab1')
  await until(() => existsSync(fleet.state('projects/good/last-good.json')))
  fleet.write({ 'good/lib/word.ts': 'export default (', 'good/count.json': '2' })
  for (const file of ['page.html', 'made.txt']) rmSync(`${fleet.dir}/good/${file}`)
  await fleet.kill('webapps')
  expect([await fleet.page('good'), await rowOf('good')]).toMatchObject([
    'ab2',
    { state: 'stale', note: expect.stringContaining('Syntax error') },
  ])
  fleet.write({ 'good/index.ts': `export default () => 'mended'` })
  await serves('good', 'mended')
  await until(() => !existsSync(fleet.state('projects/good/last-good')))
  expect(readFileSync(`${fleet.dir}/good/made.txt`, 'utf8')).toBe('new')
})

test('after an upgrade, a folder that was no app waits for the owner', async () => {
  await fleet.stop()
  rmSync(fleet.state('projects/release.json'))
  const ran = `await Bun.write('ran', '')\nexport default () => 'server'`
  fleet.write({
    'old-code/server.ts': ran,
    'old-page/index.html': 'page',
    'old-pub/pub/a.txt': 'a',
    'old-pub/server.ts': ran,
  })
  await fleet.start()
  fleet.tab = await fleet.client()
  fleet.write({ 'newer/index.html': 'page' })
  expect([
    await fleet.page('newer'),
    await fleet.page('good'),
    await fleet.page('old-pub', '/a.txt'),
  ]).toEqual(['page', 'mended', 'a'])
  for (const name of ['old-code', 'old-page', 'old-pub']) {
    expect([(await fleet.app(name)).status, existsSync(`${fleet.dir}/${name}/ran`)]).toEqual([404, false])
    expect((await fleet.tab.value(`projects | where name = '${name}' | get note`))[0]).toContain(
      `serve ${name}`,
    )
    expect(await fleet.tab.text(`serve ${name}`)).toContain('is live')
    await serves(name, name === 'old-page' ? 'page' : 'server')
  }
})

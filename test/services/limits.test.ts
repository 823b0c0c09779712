// The limits in docs/limits.md that a user can run into. Each gives its refusal, and the fleet lives.

import { expect, test } from 'bun:test'
import { truncateSync } from 'node:fs'
import { memoryOf } from '../../shared/base/processes'
import { MAX_LOG_BYTES } from '../../shared/base/rolling-log'
import { LOG_CAP } from '../../shared/fleet/sessions'
import { MAX_EDIT_BYTES, MAX_SOURCE_LENGTH } from '../../shared/protocol/messages'
import { useFleet } from '../support/fleet'
import { until } from '../support/wait'

const fleet = useFleet()
const TIME_CAP_MS = 40_000

test.each([
  ['source size', ' '.repeat(MAX_SOURCE_LENGTH + 1), /too long/],
  ['nesting', '('.repeat(50_000), /nested more than 200/],
  ['a long computation', Array(50_000).fill('1').join(' + '), /computation is too long/],
  ['call depth', 'f = fn n: 1 + (f n) end; f 1', /too deep/],
  ['scripts that run scripts', "'again' | save -f bin/again.shrimp; again", /too deep/],
  ['a growing string', "s = 'x'; while true: s = s + s end", /too long|memory/i],
  ['a growing list', 'l = [1]; while true: l = l + l end', /too long|memory|at most/i],
  ['a growing number', 'n = 12345678901234567890; while true: n = n * n end', /too large|digits/i],
  ['a pipe kept whole', 'all = range 1 100000000000', /too long|memory|at most/i],
  ['memory, in Shrimp', 'l = nil; while true: l = [l (range 1 100000)] end', /memory/i],
  [
    'memory, in TypeScript',
    "'export default () => { for (const all = []; ; ) all.push(Buffer.alloc(2e7, 1)) }' | save -f bin/hog.ts; hog",
    /memory/i,
  ],
  ['markup', `"export default () => ({ html: 'x'.repeat(3e6) })" | save -f bin/wide.ts; wide`, /too large/],
  [
    'values in a session',
    `"import { sessionSet } from '@/session'; export default () => sessionSet('a', 'x'.repeat(2e5))" | save -f bin/keep.ts; keep`,
    /at most 100000/,
  ],
  ['a secret', 'range 1 30000 | join , | secret set BIG', /100 kB/],
  ['the time of a share', 'mkproject brief; share for=9999w', /ten years/],
])(
  '%s',
  async (_, code, refusal) => {
    const tab = await fleet.client()
    expect(await tab.error(code)).toMatch(refusal)
    // Long enough to pause, which is when memory is checked.
    expect(await tab.value('sleep 0.02; range 1 1000 | sum')).toBe(500_500)
    tab.send({ type: 'session:end' })
  },
  TIME_CAP_MS,
)

test('files too large to open whole, to edit or to read as one line are refused', async () => {
  fleet.write({ 'root/huge.json': '[1'.padEnd(5000) })
  truncateSync(`${fleet.dir}/root/huge.json`, 2_000_000_000)
  expect(await fleet.tab.error('open huge.json')).toMatch(/256 MB/)
  expect(await fleet.tab.error('head huge.json')).toMatch(/line/)
  const response = await fleet.request('localhost', '/api/files/text?path=root/huge.json', {
    headers: { authorization: `Bearer ${fleet.token}` },
  })
  expect((await response.json()).error).toContain('too large to edit')
  fleet.tab.send({ type: 'save-file', id: 'big.txt', data: 'x'.repeat(MAX_EDIT_BYTES + 1) })
  expect((await fleet.tab.next('output', ({ id }) => id === 'big.txt')).data.output).toContain('too long')
})

test('a login body, a session’s name and a game’s saved data have limits', async () => {
  const asOwner = { authorization: `Bearer ${fleet.token}` }
  expect(
    (await fleet.request('localhost', '/api/login', { method: 'POST', body: 'x'.repeat(20_000) })).status,
  ).toBe(413)
  expect(
    (await fleet.request('localhost', `/ws?session=${'x'.repeat(200)}`, { headers: asOwner })).status,
  ).toBe(400)
  const body = JSON.stringify({ a: 'x'.repeat(800_000) })
  expect(
    await (
      await fleet.request('localhost', '/api/files/saves?game=a', { method: 'PUT', body, headers: asOwner })
    ).text(),
  ).toContain('at most')
})

test('lines typed ahead are refused past a thousand, and Ctrl-C answers them all', async () => {
  const tab = await fleet.client()
  const lines = Array.from({ length: 1005 }, () => tab.start('sleep 1000').result)
  expect((await lines.at(-1)).output).toContain('waiting already')
  tab.send({ type: 'cancel' })
  expect(new Set((await Promise.all(lines)).map(({ status }) => status))).toEqual(new Set(['error']))
})

test('endless output leaves memory bounded, and a tab that missed some is told how much', async () => {
  fleet.write({
    'root/bin/flood.ts': `export default async function* () { for (;;) yield 'x'.repeat(5000) }`,
  })
  const tab = await fleet.client()
  const { id, result } = tab.start('flood')
  await until(
    () => tab.messages.reduce((sum, { data }) => sum + (data?.length ?? 0), 0) > LOG_CAP.bytes * 1.2,
  )
  for (const name of ['gateway', 'shrimp', 'redis'])
    expect(memoryOf(await fleet.pidOf(name))).toBeWithin(1_000_000, 250_000_000)
  tab.send({ type: 'cancel', id })
  await result
  const late = await fleet.client(tab.session)
  expect((await late.next('missed')).data + late.messages.filter(({ seq }) => seq).length).toBe(tab.seq)
})

test('an app’s log is capped on disk', async () => {
  fleet.write({
    'chatty/index.ts': `setInterval(() => console.log('x'.repeat(3000).concat('\\n').repeat(100)), 5)\nexport default () => 'ok'`,
  })
  await fleet.app('chatty')
  const old = () => Bun.file(fleet.state('projects/chatty/log.v1.jsonl.old'))
  await until(() => old().exists())
  expect(old().size).toBeLessThan(MAX_LOG_BYTES * 1.3)
  expect(await fleet.tab.value("logs chatty lines=500 | grep 'too fast' | length")).toBeGreaterThan(0)
  await fleet.tab.text('rm -r ~/chatty')
})

test('a result too large for JSON is refused, and a message too large closes its socket', async () => {
  const tab = await fleet.client()
  expect((await tab.run('range 1 3000000', { json: true })).output).toContain('12 MB of JSON')
  tab.socket.send('x'.repeat(32_000_001))
  await until(() => tab.closeCode)
  expect(await tab.value('1')).toBe(1)
})

test('past 64 busy sessions a line is refused', async () => {
  const tabs = await Promise.all(Array.from({ length: 64 }, () => fleet.client()))
  for (const tab of tabs) tab.start('sleep 1000')
  for (const tab of tabs) await tab.next('running')
  expect(await (await fleet.client()).error('1')).toContain('64 sessions')
  for (const tab of tabs) tab.send({ type: 'session:end' })
  await Promise.all(tabs.map((tab) => tab.next('output')))
})

test('a 33rd share is refused', async () => {
  const apps = Array.from({ length: 33 }, (_, i) => `public${i}`)
  for (const app of apps) fleet.write({ [`${app}/pub/index.html`]: '' })
  const tab = await fleet.client()
  // Nothing listens where the tests' shares go, so each stays offline and counts all the same.
  for (const app of apps.slice(1)) expect(await tab.error(`share ${app}`)).toContain('not online')
  expect(await tab.error('share public0')).toContain('At most 32')
  await tab.text('shares | get app | each unshare')
})

test('Markdown too large to render is served as it is', async () => {
  fleet.write({ 'book/pub/long.md': '# a\n'.repeat(260_000) })
  expect(await fleet.page('book', '/long')).toStartWith('# a\n# a')
})

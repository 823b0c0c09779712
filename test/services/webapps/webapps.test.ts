import { beforeAll, describe, expect, test } from 'bun:test'
import { renameSync, rmSync } from 'node:fs'
import { useFleet } from '../../support/fleet'
import { TRAFFIC_APP, testTraffic } from '../../support/traffic'
import { eventually, isAlive, until } from '../../support/wait'

const fleet = useFleet()
const stateOf = async (name) => (await fleet.tab.value(`apps | where name = ${name} | get state`))[0]
const noticeAbout = (text) => fleet.tab.next('notice', ({ data }) => data.includes(text))

describe('through Caddy', () => {
  beforeAll(async () => {
    fleet.write({ 'traffic/index.ts': TRAFFIC_APP })
    await fleet.secure('localhost')
  })
  const host = 'traffic.nose-pluto.local'
  const port = fleet.env.NOSE_HTTPS_PORT
  testTraffic(
    () => ({
      origin: `https://${host}:${port}`,
      get: (path, options) => fleet.secure(host, path, options),
      socket: (path, protocols) =>
        new WebSocket(`wss://127.0.0.1:${port}${path}`, {
          protocols,
          headers: { host },
          tls: { rejectUnauthorized: false },
        }),
      proxyPid: () => fleet.pidOf('webapps'),
    }),
    1000,
  )
})

test('an app may be a function that returns a Response, a string or JSX', async () => {
  fleet.write({
    'response/index.ts': `export default (request) => new Response(request.method, { status: 201 })`,
    'string/index.ts': `export default () => '<b>'`,
    'jsx/index.tsx': `export default async () => <h1>{'<b>'}</h1>`,
  })
  const seen = async (name) =>
    fleet
      .app(name)
      .then(async (response) => [
        response.status,
        response.headers.get('content-type')?.split(';')[0],
        await response.text(),
      ])
  expect(await seen('response')).toEqual([201, 'text/plain', 'GET'])
  expect(await seen('string')).toEqual([200, 'text/plain', '<b>'])
  expect(await seen('jsx')).toEqual([200, 'text/html', '<h1>&lt;b&gt;</h1>'])
})

test('saves go live with no failed request, and data writes restart nothing', async () => {
  fleet.write({
    'live/word.ts': `export default 'v0'`,
    'live/index.ts': `import word from './word'\nexport default async (r) => { await Bun.write('data.txt', 'x'); return word + ' ' + process.pid + (await r.text()) }`,
  })
  const first = await fleet.page('live')
  await fleet.tab.next('changed', ({ data }) => data === 'live')
  expect(await fleet.page('live')).toBe(first)

  let isDone = false
  const statuses = new Set()
  const visitors = ['GET', 'POST', 'GET'].map(async (method) => {
    while (!isDone) statuses.add((await fleet.app('live', '/', { method })).status)
  })
  for (let version = 1; version <= 5; version++) {
    fleet.write({ 'live/word.ts': `export default 'v${version}'` })
    await until(async () => (await fleet.page('live')).startsWith(`v${version}`))
  }
  isDone = true
  await Promise.all(visitors)
  expect([...statuses]).toEqual([200])
  await eventually(() => expect(isAlive(first.split(' ')[1])).toBe(false))
})

test('if new code does not start, the last good process serves, and the terminal says why', async () => {
  fleet.write({ 'live/word.ts': `\n\nthrow new Error('broken')\nexport default 1` })
  expect((await noticeAbout('broken')).data).toContain('live/word.ts:3')
  expect([await fleet.page('live'), await stateOf('live')]).toEqual([expect.stringMatching(/^v5/), 'stale'])
  fleet.write({ 'live/word.ts': `export default 'mended'` })
  await eventually(async () => expect(await fleet.page('live')).toStartWith('mended'))
})

test('a renamed folder takes its data along, and a removed one is gone', async () => {
  fleet.write({
    'before/index.ts': `import { getState, setState } from '@/state'\nexport default () => { setState('n', (getState('n') ?? 0) + 1); return getState('n') }`,
  })
  expect(await fleet.page('before')).toBe('1')
  renameSync(`${fleet.dir}/before`, `${fleet.dir}/after`)
  expect([await fleet.page('after'), (await fleet.app('before')).status]).toEqual(['2', 404])
  fleet.write({
    'after/bin/visits.ts': `import { getState } from '@/state'\nexport default () => getState('n')`,
  })
  expect(await (await fleet.client()).value('project after; visits')).toBe(2)
  rmSync(`${fleet.dir}/after`, { recursive: true })
  await eventually(async () => expect((await fleet.app('after')).status).toBe(404))
})

test('an idle app sleeps, but not with a stream open, and one that asks is woken by itself', async () => {
  fleet.write({
    'napper/index.ts': `${TRAFFIC_APP}export const awake = 1`,
    'control/index.ts': `${TRAFFIC_APP}export const awake = 2`,
    'owl/index.ts': `export const awake = true\nexport default () => 'hoo'`,
  })
  const abort = new AbortController()
  const stream = await fleet.app('napper', '/events', { signal: abort.signal })
  await fleet.app('control')
  await until(async () => (await stateOf('control')) === 'asleep' && (await stateOf('owl')) === 'awake')
  expect([await stateOf('napper'), stream.status]).toEqual(['awake', 200])
  abort.abort()
  await until(async () => (await stateOf('napper')) === 'asleep')
  expect(await fleet.page('napper')).toBe('traffic')
})

describe('a fault harms its own app alone', () => {
  const FAULTY = `const held = []
export default (request) => {
  const what = new URL(request.url).pathname
  if (what === '/throw') throw new Error('thrown here')
  if (what === '/exit') process.exit(7)
  if (what === '/spin') for (;;);
  if (what === '/hog') for (;;) held.push(held.length < 70 ? Buffer.alloc(10_000_000, 1) : held.pop())
  return 'fine'
}`

  test.concurrent.each([
    ['throw', 500, 'index.ts:4'],
    ['exit', 502, 'code 7'],
    ['spin', 502, 'endless loop'],
    ['hog', 502, 'memory'],
  ])('%s', async (name, status, cause) => {
    fleet.write({ [`${name}/index.ts`]: FAULTY })
    const failing = fleet.app(name, `/${name}`)
    expect(await fleet.page('string')).toBe('<b>')
    const response = await failing
    expect([response.status, await response.text()]).toEqual([
      status,
      expect.not.stringContaining('index.ts'),
    ])
    expect((await noticeAbout(`${name}: `)).data).toContain(cause)
    await eventually(async () => expect(await fleet.page(name)).toBe('fine'))
  })

  test.concurrent('while a quiet event stream outlasts them all', async () => {
    const abort = new AbortController()
    const reader = (await fleet.app('traffic', '/events', { signal: abort.signal })).body.getReader()
    await reader.read()
    const next = reader.read().then(
      () => 'ended',
      () => 'ended',
    )
    expect(await Promise.race([next, noticeAbout('endless loop').then(() => 'open')])).toBe('open')
    abort.abort()
  })
})

test('an app that cannot start is tried with back-off', async () => {
  fleet.write({ 'dud/index.ts': `console.log('starting')\nprocess.exit(1)` })
  for (let i = 0; i < 40; i++) expect((await fleet.app('dud')).status).toBe(503)
  expect(await fleet.tab.value('logs dud | grep starting | length')).toBeWithin(2, 8)
  expect(await stateOf('dud')).toBe('failed')
})

test('logs shows output and requests, and follows', async () => {
  fleet.write({
    'talker/index.ts': `export default (r) => { console.log('said', new URL(r.url).pathname); return 'ok' }`,
  })
  await fleet.app('talker', '/one')
  const tab = await fleet.client()
  const { id, result } = tab.start('logs talker follow=true')
  await until(() => tab.streamed(id).some((line) => /request +GET \/one 200/.test(line)))
  await fleet.app('talker', '/two')
  await until(() => tab.streamed(id).some((line) => line.endsWith('said /two')))
  tab.send({ type: 'cancel', id })
  expect((await result).output).toStartWith('Cancelled')
})

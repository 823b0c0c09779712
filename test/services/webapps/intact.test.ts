// What curl sees of an app on plain Bun, it must see through Pluto: with each Caddy, and through a share.

import { afterAll, beforeAll, expect, test } from 'bun:test'
import { join } from 'node:path'
import { findProgram } from '../../../ops/launcher/tools'
import { run } from '../../../shared/base/run'
import { useFleet } from '../../support/fleet'
import { scratch } from '../../support/scratch'
import { Relay } from '../../support/ssh'
import { freePort, until } from '../../support/wait'

const APP = `import { truncateSync } from 'node:fs'
const rows = (end) => { let n = 0; return new ReadableStream({ async pull(out) { await Bun.sleep(20); ++n > 3 ? end(out) : out.enqueue('row\\n') } }) }
// With no type, Caddy may guess one.
const typed = { headers: { 'content-type': 'text/csv' } }
const routes = {
  text: () => new Response('hello'),
  file: () => new Response(Bun.file('big.bin')),
  empty: () => new Response(null, { status: 204 }),
  same: () => new Response(null, { status: 304, headers: { etag: '"a"' } }),
  stream: () => new Response(rows((out) => out.close()), typed),
  thrown: () => new Response(rows(() => { throw new Error('source failed') }), typed),
  events: () => new Response(rows(() => { throw new Error('source failed') }), { headers: { 'content-type': 'text/event-stream' } }),
  dies: () => new Response(rows(() => process.exit(1)), typed),
  'file-dies': () => { setTimeout(() => process.exit(1), 200); return new Response(Bun.file('huge.bin')) },
  headers: () => new Response('x', { status: 418, headers: [['set-cookie', 'a=1'], ['set-cookie', 'b=2'], ['x-Odd_name', 'caf\\xe9'], ['x-long', 'x'.repeat(7000)]] }),
  gzip: () => new Response(Bun.gzipSync('squeezed'), { headers: { 'content-encoding': 'gzip', 'content-type': 'text/plain' } }),
  early: () => new Response('no', { status: 403 }),
  async echo(r) {
    const { pathname, search } = new URL(r.url)
    const sent = ['content-length', 'x-note', 'authorization', 'cookie'].map((name) => r.headers.get(name))
    const isCopyTrue = [r.clone(), new Request(r.clone())].every(({ url }) => url === r.url)
    return Response.json([r.method, pathname, search, sent, isCopyTrue, String(Bun.hash(await r.bytes()))])
  },
}
export default { maxRequestBodySize: 1e9, fetch: (r) => routes[new URL(r.url).pathname.split('/')[1]](r) }`
const FILES = {
  'index.ts': APP,
  'big.bin': Buffer.alloc(3_000_000, 'abc'),
  'small.bin': Buffer.alloc(200_000),
  'huge.bin': Buffer.alloc(60_000_000),
}
const home = scratch(FILES)
const body = `@${home}/big.bin`

const relay = new Relay()
const fleet = useFleet({ NOSE_RELAY: relay.address })
const oldFleet = useFleet({ NOSE_CADDY: findProgram('caddy') })
const barePort = freePort()
let bare = null

async function startBare() {
  if (bare?.exitCode === null) return
  bare = Bun.spawn([process.execPath, 'index.ts'], {
    cwd: home,
    env: { PORT: barePort, NODE_ENV: 'production' },
    stdio: ['ignore', 'ignore', 'ignore'],
  })
  await until(() => fetch(`http://127.0.0.1:${barePort}/text`))
}

beforeAll(async () => {
  for (const each of [fleet, oldFleet])
    each.write(
      Object.fromEntries(Object.entries(FILES).map(([name, content]) => [join('app', name), content])),
    )
  await relay.start()
  relay.admit(await fleet.tab.text(`relay domain=${relay.domain}`))
  await fleet.tab.text('share app')
})
afterAll(() => Promise.all([relay.stop(), bare.kill()]))

const WAYS = {
  http: `http://app.localhost:${fleet.env.NOSE_HTTP_PORT}`,
  https: `https://app.localhost:${fleet.env.NOSE_HTTPS_PORT}`,
  share: `https://app.${relay.domain}`,
  'http, the system’s Caddy': `http://app.localhost:${oldFleet.env.NOSE_HTTP_PORT}`,
  'https, the system’s Caddy': `https://app.localhost:${oldFleet.env.NOSE_HTTPS_PORT}`,
}
/** These describe a connection, or a proxy on the way. */
const OF_THE_WAY =
  /^(?:date|server|via|alt-svc|connection|keep-alive|transfer-encoding|upgrade|x-broken-transfer):/

async function seen(origin, path, ...options) {
  const [head, saved] = ['head', 'body'].map((name) => join(scratch(), name))
  const curl = [
    'curl',
    '-sk',
    '--noproxy',
    '*',
    '--path-as-is',
    '--connect-to',
    '::127.0.0.1:',
    '-D',
    head,
    '-o',
    saved,
  ]
  const { output: status, code } = await run([...curl, '-w', '%{http_code}', ...options, origin + path])
  const lines = Buffer.from(await Bun.file(head).bytes())
    .toString('latin1')
    .trim()
    .split('\r\n\r\n')
  const headers = lines
    .findLast((block) => block.startsWith('HTTP/'))
    .split('\r\n')
    .slice(1)
    .map((line) => line.replace(/^[^:]*/, (name) => name.toLowerCase()))
    .filter((line) => !OF_THE_WAY.test(line))
    .sort()
  if (code !== 0) return { status, headers, isWhole: false }
  const content = options.includes('-I')
    ? ''
    : await Bun.file(saved)
        .text()
        .catch(() => '')
  return { status, headers, isWhole: true, body: content.length > 1000 ? Bun.hash(content) : content }
}

test.each(
  [
    ['/text', true],
    ['/text', true, '-I'],
    ['/text', true, '--http1.0', '--no-alpn'],
    ['/file', true],
    ['/file', true, '-I'],
    ['/file', true, '-r', '5-99'],
    ['/empty', true],
    ['/same', true],
    ['/stream', true],
    ['/headers', true],
    ['/gzip', true, '-H', 'Accept-Encoding: gzip'],
    ['/early', true, '--http1.1', '--data-binary', `@${home}/small.bin`],
    [
      '/echo//a%2Fb/%C3%A9?q=é&x=%zz|{}',
      true,
      '-g',
      '-H',
      'X-Note: é',
      '-H',
      'Authorization: Bearer a',
      '-b',
      'a=1; b=2',
    ],
    ['/echo', true, '--data-binary', body],
    ['/echo', true, '--http1.1', '-H', 'Transfer-Encoding: chunked', '--data-binary', body],
    ['/echo', true, '-X', 'PROPFIND', '-d', 'x'],
    ['/echo', true, '-X', 'GET', '-d', 'x'],
    ['/echo', true, '--http1.1', '-H', 'Connection: Upgrade', '-H', 'Upgrade: h2c', '-d', 'x'],
    ['/echo', true, '--http1.1', '-H', 'Connection: Upgrade', '-H', 'Upgrade: websocket'],
    ['/thrown', false],
    ['/events', false],
    ['/dies', false],
    ['/file-dies', false, '--limit-rate', '20M'],
  ].map(([path, isWhole, ...options]) => [
    [path, ...options].join(' ').replace(home, ''),
    path,
    isWhole,
    options,
  ]),
)('%s', async (_, path, isWhole, options) => {
  await startBare()
  const expected = await seen(`http://app.localhost:${barePort}`, path, ...options)
  expect(expected.isWhole).toBe(isWhole)
  if (path.endsWith('dies')) await bare.exited
  for (const [way, origin] of Object.entries(WAYS)) {
    if (!isWhole) await until(async () => (await seen(origin, '/text')).status === '200')
    expect({ way, ...(await seen(origin, path, ...options)) }).toEqual({ way, ...expected })
  }
})

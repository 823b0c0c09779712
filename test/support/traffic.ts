// An app that uses all of HTTP, and the tests that it comes through untouched, by whatever way.

import { expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import { eventually, until } from './wait'

export const TRAFFIC_APP = `import { Hono } from 'hono'
let open = 0
const app = new Hono()
  .get('/', (c) => c.text('traffic'))
  .get('/who', (c) => c.json({ url: c.req.url, address: c.env.requestIP(c.req.raw).address, authorization: c.req.header('authorization') }))
  .get('/cookies', () => new Response('', { headers: [['set-cookie', 'a=1; Expires=Wed, 01 Jan 2031 00:00:00 GMT'], ['set-cookie', 'b=2']] }))
  .get('/gzip', () => new Response(Bun.gzipSync('squeezed'), { headers: { 'content-encoding': 'gzip' } }))
  .get('/away', (c) => c.redirect(new URL('/there', c.req.url).href))
  .get('/open', (c) => c.json(open))
  .get('/events', (c) => {
    open++
    c.req.raw.signal.addEventListener('abort', () => open--)
    return new Response(new ReadableStream({ start: (stream) => stream.enqueue('data: first\\n\\n') }), { headers: { 'content-type': 'text/event-stream' } })
  })
  .get('/slow', (c) => {
    open++
    return new Promise((answer) => c.req.raw.signal.addEventListener('abort', () => answer(c.json(open--))))
  })
  .put('/upload', async (c) => {
    let size = 0
    for await (const chunk of c.req.raw.body) size += chunk.length
    return c.json(size)
  })
  .get('/socket', (c) => (c.req.query('no') ? c.text('refused', 403) : c.env.upgrade(c.req.raw) && c.body(null)))
export default app
export const websocket = { open: (socket) => socket.send('hello'), message: (socket, data) => (data === 'bye' ? socket.close(4321, 'asked') : socket.send(data)) }
`

const peakMemory = (pid) =>
  Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) * 1024

export function upload(get, megabytes) {
  const chunk = new Uint8Array(1_000_000)
  let left = megabytes
  const body = new ReadableStream({ pull: (stream) => (left-- > 0 ? stream.enqueue(chunk) : stream.close()) })
  return get('/upload', { method: 'PUT', body }).then((response) => response.json())
}

/** `way` gives `get(path, options)`, `socket(path, protocols)`, the public `origin` and the `proxyPid`. */
export function testTraffic(way, uploadMegabytes) {
  const get = (path, options) => way().get(path, options)
  const openCount = async () => (await get('/open')).json()

  test('the app sees the visitor’s URL, scheme and address, and not their claims', async () => {
    const headers = {
      'x-forwarded-for': '6.6.6.6',
      'x-forwarded-proto': 'http',
      'x-forwarded-host': 'evil.test',
    }
    expect(await (await get('/who?a=%20b', { headers })).json()).toEqual({
      url: `${way().origin}/who?a=%20b`,
      address: expect.stringMatching(/^(?:127|172|192)\./),
    })
  })

  test('two cookies, gzip and a redirect pass untouched', async () => {
    expect((await get('/cookies')).headers.getSetCookie()).toEqual([
      'a=1; Expires=Wed, 01 Jan 2031 00:00:00 GMT',
      'b=2',
    ])
    expect(await (await get('/gzip', { decompress: false })).bytes()).toEqual(Bun.gzipSync('squeezed'))
    expect((await get('/away')).headers.get('location')).toBe(`${way().origin}/there`)
  })

  test(`an upload of ${uploadMegabytes} MB is streamed, in bounded memory`, async () => {
    expect(await upload(get, uploadMegabytes)).toBe(uploadMegabytes * 1_000_000)
    if (process.platform === 'linux') expect(peakMemory(await way().proxyPid())).toBeLessThan(200_000_000)
  })

  test('a visitor who leaves cancels the request', async () => {
    const abort = new AbortController()
    get('/slow', { signal: abort.signal }).catch(() => {})
    await until(async () => (await openCount()) === 1)
    abort.abort()
    await eventually(async () => expect(await openCount()).toBe(0))
  })

  test('300 open event streams do not starve a page load', async () => {
    const abort = new AbortController()
    // Held, because a response that is collected closes its connection.
    const held = []
    for (let batch = 0; batch < 10; batch++) {
      const streams = await Promise.all(
        Array.from({ length: 30 }, () => get('/events', { signal: abort.signal })),
      )
      held.push(...streams)
      expect(Buffer.from((await streams[0].body.getReader().read()).value).toString()).toBe('data: first\n\n')
    }
    expect([await (await get('/')).text(), await openCount()]).toEqual(['traffic', held.length])
    abort.abort()
    await eventually(async () => expect(await openCount()).toBe(0))
  })

  test('WebSockets carry text, bytes, the subprotocol, the close code and a refusal', async () => {
    const [socket, heard] = [way().socket('/socket', ['chat']), []]
    socket.onmessage = ({ data }) => heard.push(data)
    socket.onopen = () => ['é', Buffer.of(1, 2), 'bye'].map((data) => socket.send(data))
    const { code, reason } = await new Promise((closed) => (socket.onclose = closed))
    expect([socket.protocol, heard, code, reason]).toEqual([
      'chat',
      ['hello', 'é', Buffer.of(1, 2)],
      4321,
      'asked',
    ])
    const refused = way().socket('/socket?no=1')
    expect((await new Promise((failed) => (refused.onerror = failed))).message).toContain('403')
  })
}

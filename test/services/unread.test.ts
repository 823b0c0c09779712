// Peers that stop reading, and sessions that nobody comes back to.

import { expect, test } from 'bun:test'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { Redis } from 'ioredis'
import { memoryOf } from '../../shared/base/processes'
import { LOG_CAP } from '../../shared/fleet/sessions'
import { useFleet } from '../support/fleet'
import { until } from '../support/wait'

const fleet = useFleet()
const FLOOD = 200_000_000

/** A WebSocket straight to a service, so that Caddy's buffers hide nothing. It reads nothing until resumed. */
async function unreadSocket(service, host, path, more = '') {
  const socket = connect(fleet.state(`run/web/${service}.sock`)).on('error', () => {})
  socket.write(
    `GET ${path} HTTP/1.1\r\nHost: ${host}\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: ${btoa('0123456789abcdef')}\r\n${more}\r\n`,
  )
  const [head] = await once(socket, 'data')
  socket.pause()
  expect(String(head)).toStartWith('HTTP/1.1 101')
  return socket
}

/** What a count comes to once it has stopped growing. */
async function settled(count) {
  let [last, same] = [-1, 0]
  await until(async () => {
    const now = await count()
    same = now === last && now > 0 ? same + 1 : 0
    last = now
    return same === 30
  })
  return last
}

const APP = `import { Hono } from 'hono'
let sent = 0
const pump = (socket) => { while (sent < ${FLOOD} && socket.getBufferedAmount() === 0) { socket.send(new Uint8Array(50_000)); sent += 50_000 } }
export default new Hono().get('/', (c) => c.json([sent, process.pid])).get('*', (c) => c.env.upgrade(c.req.raw, { data: c.req.path }) && c.body(null))
export const websocket = { open: (socket) => socket.data === '/flood' && pump(socket), drain: pump, message() {} }`

async function watchMemory(app) {
  fleet.write({ [`${app}/index.ts`]: APP })
  const status = async () => (await fleet.app(app)).json()
  await status()
  const pid = await fleet.pidOf('webapps')
  const before = memoryOf(pid)
  return { status, growth: () => memoryOf(pid) - before }
}

test('a visitor who does not read makes the app wait, and costs webapps no memory', async () => {
  const { status, growth } = await watchMemory('talker')
  const socket = await unreadSocket('webapps', 'talker.localhost', '/flood')
  const sent = await settled(async () => (await status())[0])
  expect(sent).toBeLessThan(FLOOD / 20)
  expect(growth()).toBeLessThan(FLOOD / 5)
  socket.resume()
  await until(async () => (await status())[0] > sent)
  socket.destroy()
})

test('an app that does not read makes the visitor wait, and costs webapps no memory', async () => {
  const { status, growth } = await watchMemory('deaf')
  const socket = await unreadSocket('webapps', 'deaf.localhost', '/listen')
  const [, pid] = await status()
  const frame = Buffer.concat([Buffer.of(0x82, 0xfe, 0xc3, 0x50, 0, 0, 0, 0), Buffer.alloc(50_000)])
  let sent = 0
  const pump = (error?) => {
    if (!error && sent < FLOOD) socket.write(frame, pump)
    sent += frame.length
  }
  process.kill(pid, 'SIGSTOP')
  try {
    pump()
    expect(await settled(() => sent)).toBeLessThan(FLOOD / 20)
    expect(growth()).toBeLessThan(FLOOD / 5)
  } finally {
    process.kill(pid, 'SIGCONT')
  }
  const stalledAt = sent
  await until(() => sent > stalledAt)
  socket.destroy()
})

test('the gateway keeps little for a tab that does not read, and later tells it what it missed', async () => {
  fleet.write({
    'root/bin/flood.ts': `export default async function* () { for (let i = 0; i < ${(LOG_CAP.bytes * 1.5) / 5000}; i++) yield 'x'.repeat(5000) }`,
  })
  const tab = await fleet.client()
  const socket = await unreadSocket(
    'gateway',
    'localhost',
    `/ws?session=${tab.session}&after=0`,
    `Authorization: Bearer ${fleet.token}\r\n`,
  )
  await tab.text('flood')
  let heard = ''
  socket.on('data', (chunk) => (heard += chunk)).resume()
  await until(() => heard.includes('"type":"output"'))
  expect(heard.indexOf('"type":"missed"')).toBeWithin(500_000, 1_500_000)
  socket.destroy()
})

test('a session is forgotten 30 days after its last use', async () => {
  const redis = new Redis({
    path: fleet.state('run/redis/redis.sock'),
    username: 'shrimp',
    password: readFileSync(fleet.state('shrimp/redis-password'), 'utf8'),
    disableClientInfo: true,
  })
  const tab = await fleet.client()
  const keys = ['', '/log', '/variables', '/recent'].map((part) => `session:${tab.session}${part}`)
  const daysLeft = () => Promise.all(keys.map(async (key) => Math.round((await redis.ttl(key)) / 86_400)))
  const leave = (seconds) => Promise.all(keys.map((key) => redis.expire(key, seconds)))
  await tab.text('kept = 1')
  expect(await daysLeft()).toEqual([30, 30, 30, 30])
  await leave(86_400)
  await tab.text('kept')
  expect(await daysLeft()).toEqual([30, 30, 30, 30])

  tab.close()
  await leave(0)
  redis.disconnect()
  const later = await fleet.client(tab.session)
  expect(await later.next('session:start')).toMatchObject({ upTo: 0, data: { variables: [] } })
})

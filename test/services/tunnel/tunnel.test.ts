import { afterAll, beforeAll, describe, expect, test } from 'bun:test'
import { readdirSync } from 'node:fs'
import { run } from '../../../shared/base/run'
import { useFleet } from '../../support/fleet'
import { descendantsOf, Relay, USER } from '../../support/ssh'
import { TRAFFIC_APP, testTraffic } from '../../support/traffic'
import { eventually, until } from '../../support/wait'

const relay = new Relay()
const fleet = useFleet({ NOSE_RELAY: relay.address })
const statusOf = async (app) => (await fleet.tab.value(`shares | where app = ${app} | get status`))[0]
const sshProcesses = async () =>
  descendantsOf(await fleet.pidOf('tunnel')).filter(({ name }) => name === 'ssh')
const isBack = () =>
  eventually(async () =>
    expect([await statusOf('traffic'), await (await relay.get('traffic')).text()]).toEqual([
      'online',
      'traffic',
    ]),
  )

beforeAll(async () => {
  fleet.write({
    'traffic/index.ts': TRAFFIC_APP,
    'other/pub/index.html': 'other',
    'private/pub/index.html': 'private',
  })
  await relay.start()
})
afterAll(() => relay.stop())

test('nothing connects until something is shared, and a key that is not let in says so', async () => {
  expect(await sshProcesses()).toEqual([])
  const shown = await fleet.tab.text(`relay domain=${relay.domain}`)
  expect(await fleet.tab.error('share traffic')).toContain('does not accept')
  relay.admit(shown)
})

test('share prints the address and a QR code, and open tabs are told', async () => {
  const { output } = await fleet.tab.run('share traffic')
  expect(output.text).toContain(`https://traffic.${relay.domain}\n█`)
  expect(output.html).toContain('<svg')
  expect(await fleet.tab.value('shares')).toEqual([
    { app: 'traffic', url: `https://traffic.${relay.domain}`, status: 'online' },
  ])
  await fleet.tab.next('shares', ({ data }) => data[0]?.status === 'online')
})

describe('through the relay', () =>
  testTraffic(() => relay.wayTo('traffic', () => fleet.pidOf('webapps')), 500))

test('logs marks what came through the tunnel', async () => {
  await until(async () => {
    await relay.get('traffic', '/marked')
    return fleet.tab.value('logs traffic | grep //tunnel +GET .marked// | first')
  })
  expect(await fleet.tab.value('logs traffic | grep /marked | grep -v tunnel')).toEqual([])
})

test('a tunnel leads to its one app, whatever the headers say', async () => {
  await fleet.tab.text('share other')
  for (const _ of [1, 2, 3])
    expect([await (await relay.get('other')).text(), await (await relay.get('traffic')).text()]).toEqual([
      'other',
      'traffic',
    ])
  for (const host of ['localhost', '127.0.0.1', 'nose-pluto.local', 'private.localhost']) {
    const straightIn = (path) =>
      fetch(`http://x${path}`, {
        unix: `${relay.sockets}/other.sock`,
        headers: { host, 'x-forwarded-host': host },
      })
    expect([await (await straightIn('/')).text(), (await straightIn('/healthz')).status]).toEqual([
      'other',
      404,
    ])
  }
})

test('the relay gives certificates only to shared names, and its account can only forward', async () => {
  await expect(relay.get('private')).rejects.toThrow()
  const ssh = (...args) =>
    run([
      'ssh',
      '-F',
      '/dev/null',
      '-i',
      fleet.state('tunnel/key'),
      '-o',
      `UserKnownHostsFile="${fleet.state('tunnel/known_hosts')}"`,
      '-p',
      String(relay.sshd.port),
      `${USER}@127.0.0.1`,
      ...args,
    ])
  expect(await ssh('echo', 'in')).toMatchObject({ output: '', code: 255 })
  expect((await ssh('-W', `127.0.0.1:${relay.port}`)).errors).toContain('prohibited')
})

test('a password stands in front of a share, and stays when share is typed again', async () => {
  expect((await fleet.tab.answering('share other password=true', 'p:ä ss')).question.hidden).toBe(true)
  await fleet.tab.text('share other')
  const statusWith = async (password) =>
    (
      await relay.get('other', '/', {
        headers: { authorization: `Basic ${Buffer.from(`anyone:${password}`).toString('base64')}` },
      })
    ).status
  expect([(await relay.get('other')).status, await statusWith('wrong'), await statusWith('p:ä ss')]).toEqual([
    401, 401, 200,
  ])
  expect(JSON.stringify(fleet.tab.messages)).not.toContain('p:ä')
  expect(await Promise.all(Array.from({ length: 15 }, (_, i) => statusWith(i)))).toContain(429)
})

test('a share lapses, and then the relay shows a plain page', async () => {
  expect(await fleet.tab.error('share other for=soon')).toContain('2h')
  await fleet.tab.run('share other for=1s')
  await until(async () => (await statusOf('other')) === undefined)
  await eventually(async () =>
    expect(await (await relay.get('other')).text()).toContain('This app is offline'),
  )
})

test('it recovers after ssh, the agent, webapps and the relay are killed in turn', async () => {
  const [{ pid }] = await sshProcesses()
  process.kill(pid, 'SIGKILL')
  await until(async () => (await sshProcesses()).some((other) => other.pid !== pid))
  await isBack()
  for (const service of ['tunnel', 'webapps']) await fleet.kill(service).then(isBack)
  await relay.sshd.stop()
  await eventually(async () => expect(await statusOf('traffic')).toStartWith('offline'))
  await relay.sshd.start().then(isBack)
})

test('after a power cut it takes its name back from the dead connection', async () => {
  // Freeze the relay's sshd children, so that they still hold the socket, as after a connection that died
  // silently.
  for (const { pid } of descendantsOf(relay.sshd.process.pid)) process.kill(pid, 'SIGSTOP')
  await fleet.stop()
  await fleet.start()
  fleet.tab = await fleet.client()
  await eventually(async () =>
    expect(
      await (
        await fetch('http://x/', {
          unix: `${relay.sockets}/traffic.sock`,
          signal: AbortSignal.timeout(500),
          keepalive: false,
        })
      ).text(),
    ).toBe('traffic'),
  )
})

test('a changed host key is refused, until the owner accepts it', async () => {
  await relay.sshd.stop()
  await relay.sshd.newHostKey()
  await relay.sshd.start()
  await eventually(async () => expect(await statusOf('traffic')).toMatch(/host key .* has changed/))
  await fleet.tab.text('relay forget-key=true').then(isBack)
})

test('unshare ends open connections at once', async () => {
  const reader = (await relay.get('traffic', '/events')).body.getReader()
  await reader.read()
  await fleet.tab.text('unshare traffic')
  expect((await reader.read().catch(() => ({ done: true }))).done).toBe(true)
  expect([
    await sshProcesses(),
    readdirSync(fleet.state('run/shares')),
    (await relay.get('traffic')).status,
  ]).toEqual([[], [], 503])
})

test('only an app’s name reaches ssh', async () => {
  for (const name of ["'-oProxyCommand=x'", "'a;b'", "'../x'"])
    expect(await fleet.tab.error(`share ${name}`)).toContain("project's name")
  expect(await fleet.tab.error("relay 'ssh://-oProxyCommand=x@host'")).toContain('ssh://user@host:port')
  expect(await fleet.tab.error('share root')).toContain('no app')
})

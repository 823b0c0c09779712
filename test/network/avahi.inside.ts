// This namespace is the Pi, which runs avahi as Raspberry Pi OS does. A second one is a Linux laptop.

import { afterAll, beforeAll, expect, test } from 'bun:test'
import { must } from '../support/checkout'
import { Fleet, fleetSettings } from '../support/fleet'
import { ip, Machine } from '../support/lan'
import { eventually, until } from '../support/wait'

const [PI, LAPTOP] = ['10.64.0.2', '10.64.0.9']
const [pi, laptop] = [new Machine(), new Machine()]
const fleet = new Fleet(fleetSettings())
const resolvesTo = (name, address) =>
  eventually(async () => expect(await laptop.resolve(name)).toBe(address), 40_000)

const SNIFFER = `const socket = require('dgram').createSocket({ type: 'udp4', reuseAddr: true })
socket.on('message', (bytes) => {
  const { answers, authorities } = require('dns-packet').decode(bytes)
  for (const { name } of authorities) console.log('probe', name)
  for (const { name, ttl, flush } of answers) console.log(ttl && flush ? 'answer' : 'goodbye', name)
})
socket.bind(5353, () => [socket.addMembership('224.0.0.251'), console.log('listening')])`

/** The responder alone, as a second Pi runs it. */
const RESPONDER = `import { Responder } from './services/mdns/responder'
new Responder({ log: console, bus: { announce() {}, listen() {}, whenConnected() {} } })`

beforeAll(async () => {
  await Promise.all([pi.start(), laptop.start(LAPTOP)])
  for (const words of ['link set lo up', `addr add ${PI}/24 dev eth0`, 'link set eth0 up']) await ip(words)
  // The host has the fleet's own name, which is the harder case.
  await Promise.all([
    pi.startAvahi('nose-pluto'),
    laptop.startAvahi('laptop'),
    fleet.start([process.execPath, 'prod']),
  ])
  fleet.tab = await fleet.client()
})

afterAll(() => {
  pi.stop()
  laptop.stop()
  return fleet.stop()
})

test('Linux resolves the link that the terminal gives, and not a name of three labels', async () => {
  const { Client } = await import('../support/client')
  const headers = {
    authorization: `Bearer ${fleet.token}`,
    host: `nose-pluto.local:${fleet.env.NOSE_HTTPS_PORT}`,
  }
  const tls = { rejectUnauthorized: false }
  const tab = await new Client(`wss://127.0.0.1:${fleet.env.NOSE_HTTPS_PORT}`, { headers, tls }).ready()
  const [link] = /https:\S+/.exec(await tab.text('mkproject hello'))
  tab.close()
  const ca = fleet.state('caddy/pki/authorities/local/root.crt')
  expect(await must([...laptop.in, 'curl', '-sS', '--noproxy', '*', '--cacert', ca, link])).toContain(
    'Hello from hello',
  )
  expect([await laptop.resolve('hello.nose-pluto.local'), await laptop.resolve('nose-pluto.local')]).toEqual([
    '',
    PI,
  ])
  expect(pi.log + fleet.log()).not.toMatch(/conflict|another machine/)
  await pi.stopAvahi()
})

test('a new name is probed for three times, announced twice, and withdrawn', async () => {
  laptop.spawn([process.execPath, '-e', SNIFFER])
  await until(() => laptop.log.includes('listening'))
  const heard = () => laptop.log.match(/^\w+(?= soups\.local$)/gm)
  await fleet.tab.text('domain add soups.local hello')
  await eventually(() => expect(heard()).toEqual(['probe', 'probe', 'probe', 'answer', 'answer']))
  expect(await laptop.resolve('soups.local')).toBe(PI)
  await fleet.tab.text('domain rm soups.local')
  await until(() => heard().includes('goodbye'))
})

test('a name that another machine has is left to it, and the owner is told', async () => {
  await fleet.tab.text('domain add laptop.local hello')
  await fleet.tab.next('notice', ({ data }) =>
    data.includes(`laptop.local belongs to another machine, at ${LAPTOP}`),
  )
  expect((await fleet.tab.value('domain list'))[0].note).toContain(LAPTOP)
  expect(laptop.log).not.toContain('conflict')
})

test('it defends its name against avahi and a second Pi, and takes a name that has come free', async () => {
  expect(await laptop.startAvahi('nose-pluto')).toBe('nose-pluto-2.local')
  laptop.spawn([process.execPath, '-e', RESPONDER], { NOSE_DIR: fleet.dir })
  await until(() => laptop.log.includes(`nose-pluto.local belongs to another machine, at ${PI}`))
  await resolvesTo('nose-pluto.local', PI)
  await resolvesTo('laptop.local', PI)
})

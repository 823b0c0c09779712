// Run by namespaces.test.ts in a network namespace of its own, which is the Pi. A second one is a laptop on its LAN.

import { afterAll, beforeAll, expect, test } from 'bun:test'
import { createSocket } from 'node:dgram'
import { readlinkSync, rmSync } from 'node:fs'
import { networkInterfaces } from 'node:os'
import { findProgram } from '../../ops/launcher/tools'
import { run } from '../../shared/base/run'
import { must } from '../support/checkout'
import { Fleet, fleetSettings } from '../support/fleet'
import { eventually, until } from '../support/wait'

if (Object.keys(networkInterfaces()).some((name) => name !== 'lo'))
  throw new Error('This must not run on a real network')

const laptop = Bun.spawn(['unshare', '--net', 'sleep', '600'])
const onLaptop = ['nsenter', '--net', '--target', String(laptop.pid)]
const ip = (words, where = []) => must([...where, findProgram('ip'), ...words.split(' ')])
const fleet = new Fleet(fleetSettings())
// Holds the port as avahi would.
const neighbour = createSocket({ type: 'udp4', reuseAddr: true })

const MULTICAST_QUERY = `const socket = require('dgram').createSocket({ type: 'udp4', reuseAddr: true }), dns = require('dns-packet')
socket.on('message', (bytes) => dns.decode(bytes).answers.filter((a) => a.name === process.argv[1]).map((a) => process.exit(console.log(a.type, a.data))))
socket.bind(5353, () => [setTimeout(process.exit, 2000), socket.addMembership('224.0.0.251'), socket.send(dns.encode({ type: 'query', questions: [{ type: 'A', name: process.argv[1] }] }), 5353, '224.0.0.251')])`

const dig = async (name, server = '10.64.0.2') =>
  (
    await run(
      [...onLaptop, findProgram('dig'), '+short', '+time=1', '+tries=1', '-p', '5353', `@${server}`, name],
      { env: process.env },
    )
  ).output.trim()

beforeAll(async () => {
  await until(() => readlinkSync(`/proc/${laptop.pid}/ns/net`) !== readlinkSync('/proc/self/ns/net'))
  const here = [
    'link set lo up',
    'link add docker0 type veth peer name spare',
    'addr add 172.17.0.1/16 dev docker0',
    'link set docker0 up',
    'link set spare up',
  ]
  for (const words of [
    ...here,
    `link add eth0 type veth peer name wlan0 netns ${laptop.pid}`,
    'addr add 10.64.0.2/24 dev eth0',
    'link set eth0 up',
  ])
    await ip(words)
  for (const words of ['addr add 10.64.0.9/24 dev wlan0', 'link set wlan0 up', 'route add default dev wlan0'])
    await ip(words, onLaptop)
  await new Promise((bound) => neighbour.bind(5353, bound))
  await fleet.start([process.execPath, 'prod'])
  fleet.write({ 'blog/pub/index.html': 'blog' })
})

afterAll(async () => {
  laptop.kill()
  await fleet.stop()
})

test('the host and each app have the LAN address, beside another responder', async () => {
  for (const name of ['nose-pluto.local', 'blog.nose-pluto.local', 'Blog-Nose-Pluto.local']) {
    await eventually(async () =>
      expect(await must([...onLaptop, 'node', '-e', MULTICAST_QUERY, name])).toBe('A 10.64.0.2'),
    )
  }
  neighbour.close()
  await eventually(async () => expect(await dig('blog-nose-pluto.local')).toBe('10.64.0.2'))
})

test('the laptop reaches an app, and apps and doctor show the names', async () => {
  const url = `http://blog-nose-pluto.local:${fleet.env.NOSE_HTTP_PORT}`
  expect(await must([...onLaptop, 'curl', '-s', '--noproxy', '*', '--connect-to', '::10.64.0.2:', url])).toBe(
    'blog',
  )
  expect((await fleet.nose(['exec', '--json', 'apps'])).output).toContain('blog-nose-pluto.local')
  expect((await fleet.nose(['doctor'])).output).toContain('nose-pluto.local is 10.64.0.2')
})

test('it follows apps and addresses as they change', async () => {
  rmSync(`${fleet.dir}/blog`, { recursive: true })
  expect(await dig('blog.nose-pluto.local')).toContain('timed out')
  for (const words of ['addr del 10.64.0.2/24 dev eth0', 'addr add 10.64.0.3/24 dev eth0']) await ip(words)
  await eventually(async () => expect(await dig('nose-pluto.local', '10.64.0.3')).toBe('10.64.0.3'))
})

test('with NO_DNS it serves the LAN, and answers for no name', async () => {
  await fleet.stop()
  await fleet.start([process.execPath, 'prod-nodns'])
  expect(
    await must([
      ...onLaptop,
      'curl',
      '-s',
      '--noproxy',
      '*',
      `http://10.64.0.3:${fleet.env.NOSE_HTTP_PORT}/healthz`,
    ]),
  ).toContain('"mdns":"off"')
  expect(await dig('nose-pluto.local', '10.64.0.3')).not.toMatch(/^10/)
})

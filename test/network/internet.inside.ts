// Shares, in a namespace where the whole internet is loopback: Pebble is the certificate authority, with its own DNS.

import { afterAll, beforeAll, expect, test } from 'bun:test'
import { findProgram } from '../../ops/launcher/tools'
import { makeCertificate } from '../support/certificates'
import { Fleet, fleetSettings } from '../support/fleet'
import { ip } from '../support/lan'
import { scratch } from '../support/scratch'
import { ShareService } from '../support/share-service'
import { Relay } from '../support/ssh'
import { eventually, freePort, until } from '../support/wait'

await ip('link set lo up')
const [relay, service] = [new Relay(), new ShareService()]
const fleet = new Fleet(fleetSettings({ NOSE_SHARE_SERVICE: service.address }))
const [acme, management, dns, dnsManagement] = [1, 2, 3, 4].map(() => `127.0.0.1:${freePort()}`)
const processes = []
const spawn = (program, words) =>
  processes.push(
    Bun.spawn([findProgram(program), ...words], {
      env: { ...process.env, PEBBLE_VA_NOSLEEP: '1', PEBBLE_WFE_NONCEREJECT: '0' },
      stdio: ['ignore', 'ignore', 'ignore'],
    }),
  )

async function startPebble() {
  const { certFile, keyFile } = makeCertificate(['127.0.0.1'])
  const pebble = {
    listenAddress: acme,
    managementListenAddress: management,
    certificate: certFile,
    privateKey: keyFile,
    httpPort: relay.httpPort,
    tlsPort: relay.port,
  }
  const unused = ['-http01', '-https01', '-tlsalpn01', '-defaultIPv6'].flatMap((flag) => [flag, ''])
  spawn('pebble-challtestsrv', ['-dns01', dns, '-management', dnsManagement, ...unused])
  spawn('pebble', ['-config', `${scratch({ conf: JSON.stringify({ pebble }) })}/conf`, '-dnsserver', dns])
  const tls = { rejectUnauthorized: false }
  const root = await until(async () => (await fetch(`https://${management}/roots/0`, { tls })).text())
  return { url: `https://${acme}/dir`, certFile, root }
}

beforeAll(async () => {
  service.needsKey = true
  service.start()
  relay.acme = await startPebble()
  await Promise.all([relay.start(), fleet.start()])
  fleet.tab = await fleet.client()
  fleet.write({ 'shop/pub/index.html': 'shop' })
})

afterAll(async () => {
  for (const child of processes) child.kill()
  service.stop()
  await Promise.all([relay.stop(), fleet.stop()])
})

test('a service that wants a key gets one, and when it stops forwarding the share reconnects and says so', async () => {
  expect(await fleet.tab.text('share shop')).toContain('https://name1.lhr.life')
  service.forget()
  const notice = () => fleet.tab.messages.find(({ type }) => type === 'notice')
  expect((await until(notice, 60_000)).data).toContain(
    'shop has a new public address: https://name2.lhr.life',
  )
  expect(fleet.log()).toContain('name1.lhr.life has stopped answering')
})

test('the relay gets a trusted certificate for a share and each of its domains, and for no other name', async () => {
  relay.admit(await fleet.tab.text('relay'))
  await fleet.tab.text(
    `relay ${relay.address} ${relay.domain}; domain add relay.test shop; domain add shop.example shop`,
  )
  await eventually(
    async () => expect(await fleet.tab.value('domain list | get relay')).toEqual(['online', 'online']),
    60_000,
  )
  for (const name of ['shop.relay.test', 'relay.test', 'shop.example'])
    expect(await (await relay.at(name)).text()).toBe('shop')
  for (const name of ['other.relay.test', 'other.example']) await expect(relay.at(name)).rejects.toThrow()
})

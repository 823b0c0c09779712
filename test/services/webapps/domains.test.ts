// Added domains, trusted proxies and the owner's own certificate.

import { afterAll, beforeAll, expect, test } from 'bun:test'
import { renameSync } from 'node:fs'
import { connect } from 'node:tls'
import { readConfig } from '../../../shared/config/config'
import { adviceOnUrl, appUrl, deviceOf } from '../../../shared/config/names'
import { MAX_DOMAINS } from '../../../shared/projects/domains'
import { makeCertificate } from '../../support/certificates'
import { Client } from '../../support/client'
import { useFleet } from '../../support/fleet'
import { scratch, writeFiles } from '../../support/scratch'
import { Relay } from '../../support/ssh'
import { eventually, until } from '../../support/wait'

const relay = new Relay()
const certificates = scratch()
const fleet = useFleet({
  NOSE_HOST: 'home.example',
  NOSE_RELAY: relay.address,
  NOSE_TRUSTED_PROXIES: '127.0.0.1, 10.9.0.0/16',
  NOSE_CERTIFICATES: certificates,
})
const { NOSE_HTTP_PORT: httpPort, NOSE_HTTPS_PORT: httpsPort } = fleet.env

const APP = `import { Hono } from 'hono'
import { csrf } from 'hono/csrf'
export default new Hono().use(csrf()).all('*', (c) => c.text([c.req.url, c.req.header('x-forwarded-for'), c.req.header('x-nose-user')].join(' ').trim()))`
const SAFARI =
  'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 Version/18.0 Safari/605.1.15'

const viaProxy = (host, path = '/', { headers, ...options } = {}) =>
  fleet.request(host, path, {
    ...options,
    headers: { host, 'x-forwarded-proto': 'https', 'x-forwarded-for': '203.0.113.7', ...headers },
  })
const ticketFor = (to) =>
  fetch(`${fleet.url}/api/ticket?to=${to}`, {
    method: 'POST',
    headers: { authorization: `Bearer ${fleet.token}` },
  })
const certificateOf = (servername) =>
  new Promise((resolve, reject) => {
    const socket = connect(
      { host: '127.0.0.1', port: Number(httpsPort), servername, rejectUnauthorized: false },
      () => {
        resolve(socket.getPeerCertificate())
        socket.destroy()
      },
    ).on('error', reject)
  })

beforeAll(async () => {
  fleet.write({ 'shop/index.ts': APP, 'blog/pub/index.html': 'blog' })
  await relay.start()
  relay.admit(await fleet.tab.text(`relay domain=${relay.domain}`))
})
afterAll(() => relay.stop())

test('a link has a name that the device resolves, and the port', async () => {
  const link = (userAgent, app = 'a') => appUrl(app, 'https://10.0.0.2:8443', 'pi.local', deviceOf(userAgent))
  expect([link('Mozilla/5.0 (Windows NT 10.0) Chrome/140'), link(SAFARI)]).toEqual([
    'https://a-pi.local:8443',
    'https://a.pi.local:8443',
  ])
  expect(adviceOnUrl(link('', 'a'.repeat(63)))).toContain('domain add')
  expect((await fleet.nose(['exec', '--json', 'projects | get url'])).output).toContain(
    `http://blog.localhost:${httpPort}`,
  )
  const headers = { authorization: `Bearer ${fleet.token}`, 'user-agent': SAFARI }
  const safari = await new Client(fleet.url.replace('http', 'ws'), { headers }).ready()
  expect(await safari.text('mkproject mac')).toContain('127.0.0.1 mac.localhost')
  safari.close()
})

test('a domain leads to its app at once, with a certificate straight from the root', async () => {
  await expect(fleet.secure('shop.test')).rejects.toThrow()
  expect(await fleet.tab.text('domain add Shop.Test. shop')).toContain(`https://shop.test:${httpsPort}`)
  expect(await (await fleet.secure('shop.test')).text()).toBe(`https://shop.test:${httpsPort}/ 127.0.0.1`)
  expect((await certificateOf('shop.test')).issuer.CN).toContain('Root')
  await fleet.tab.text(`domain add 'bücher.test' blog`)
  expect(await fleet.tab.value('domain list | get name')).toEqual(['shop.test', 'xn--bcher-kva.test'])
  await fleet.tab.text(`domain rm 'bücher.test'`)
  expect((await fleet.request('xn--bcher-kva.test')).status).toBe(404)
})

test.each([
  ['add shop.test blog', 'leads to shop'],
  ['add home.example blog', 'the terminal'],
  ['add x.home.example blog', 'kept for a project called x'],
  ['add shop.home.example blog', 'already the name of a project called shop'],
  ['add a.b.local blog', 'a-b.local'],
  ["add '*.a.test' blog", 'not a domain name'],
  ["add 'a.test:80' blog", 'not a domain name'],
  ["add '10.0.0.1' blog", 'not a domain name'],
  [`add ${'a'.repeat(40)}.${'b'.repeat(40)} blog`, '80 characters'],
  ['add a.test nobody', 'no project'],
  ['rm shop.tset', 'shop.test'],
])('domain %s is refused', async (words, why) =>
  expect(await fleet.tab.error(`domain ${words}`)).toContain(why),
)

test('a variable or a column may still be called domain', async () => {
  expect(await fleet.tab.value(`[[domain='a'] [domain='b']] | where domain = b | get domain`)).toEqual(['b'])
  expect(await fleet.tab.value('domain = 3; domain + 1')).toBe(4)
  await fleet.tab.run('unset domain')
})

test('a domain follows a rename, and is not handed to a new project of the same name', async () => {
  await fleet.tab.text('domain add blog.test blog')
  renameSync(`${fleet.dir}/blog`, `${fleet.dir}/journal`)
  await eventually(async () => expect(await (await fleet.request('blog.test')).text()).toBe('blog'))
  const added = Object.fromEntries(
    Array.from({ length: MAX_DOMAINS }, (_, i) => [`n${i}.test`, '2026-01-01']),
  )
  writeFiles(fleet.state('projects/journal'), { 'domains.json': JSON.stringify({ version: 1, added }) })
  expect(await fleet.tab.error('domain add more.test shop')).toContain(`${MAX_DOMAINS} domains`)
  expect((await fleet.request('n1.test')).status).toBe(200)
  await fleet.tab.text(`project root; rm -r '${fleet.dir}/journal'; mkproject journal`)
  expect((await fleet.request('n1.test')).status).toBe(404)
})

test('behind a trusted proxy an app sees the visitor, and takes their form', async () => {
  const headers = { origin: 'https://shop.test', 'x-forwarded-for': '6.6.6.6, 203.0.113.7, 10.9.1.1' }
  const posted = await viaProxy('shop.test', '/buy', {
    method: 'POST',
    body: new URLSearchParams('a=1'),
    headers,
  })
  expect(await posted.text()).toBe('https://shop.test/buy 203.0.113.7')
  const answers = await Promise.all(
    ['shop.localhost', 'localhost', 'home.example'].map((host) => viaProxy(host)),
  )
  expect(answers.map(({ status }) => status)).toEqual([404, 421, 200])
  expect(() => readConfig({ NOSE_TRUSTED_PROXIES: '10.0.0.0/33' })).toThrow('addresses or ranges')
})

test.each(['HTTPS', 'https, http', 'https,https', 'wss'])('a proxy may write HTTPS as %s', async (scheme) => {
  const headers = { 'x-forwarded-proto': scheme, 'x-forwarded-for': '::ffff:203.0.113.7' }
  expect(await (await viaProxy('shop.test', '/', { headers })).text()).toBe('https://shop.test/ 203.0.113.7')
  const terminal = await viaProxy('home.example', '/', {
    headers: { ...headers, origin: 'https://home.example' },
  })
  expect(terminal.status).toBe(200)
})

test('no spelling with an underscore brings a forged address to an app', async () => {
  fleet.write({
    'echo/index.ts':
      'export default (request) => [...request.headers.keys()].filter((name) => name.includes("_"))',
  })
  const names = [
    'X_Forwarded_For',
    'x-forwarded_proto',
    'x_forwarded-host',
    'X_Real_IP',
    'x_nose_user',
    'x_own',
  ]
  const headers = Object.fromEntries(names.map((name) => [name, '6.6.6.6']))
  await eventually(async () =>
    expect(await (await viaProxy('echo.home.example', '/', { headers })).json()).toEqual(['x_own']),
  )
})

test.if(process.platform === 'linux')(
  'from any other address, the same headers count for nothing',
  async () => {
    const headers = ['Host: shop.test', 'X-Forwarded-Proto: https', 'X-Forwarded-For: 6.6.6.6'].flatMap(
      (line) => ['-H', line],
    )
    expect(
      await Bun.$`curl -s --noproxy '*' --interface 127.0.0.2 ${headers} http://127.0.0.1:${httpPort}`.text(),
    ).toBe('http://shop.test/ 127.0.0.2')
  },
)

test('a shared app has its domains on the relay, the bare one and a subdomain included', async () => {
  await fleet.tab.text(
    'domain add relay.test shop; domain add www.relay.test shop; domain add shop.lan shop; share shop',
  )
  await eventually(async () =>
    expect(await fleet.tab.value('domain list | get relay')).toEqual(['online', null, 'online', 'online']),
  )
  for (const name of ['relay.test', 'www.relay.test', 'shop.test'])
    expect(await (await relay.at(name)).text()).toStartWith(`https://${name}:${relay.port}/`)
  await fleet.tab.text('domain rm relay.test')
  await until(async () => (await relay.at('relay.test')).status === 503)
})

test('a private app is closed at each of its addresses, and the owner gets in at each', async () => {
  await fleet.tab.text('private shop')
  const ways = {
    [`https://shop.test:${httpsPort}`]: (path, options) => fleet.secure('shop.test', path, options),
    [`https://shop.test:${relay.port}`]: (path, options) => relay.at('shop.test', path, options),
    'https://shop.test': (path, options) => viaProxy('shop.test', path, options),
    'https://shop.home.example': (path, options) => viaProxy('shop.home.example', path, options),
  }
  let cookie = ''
  for (const [origin, get] of Object.entries(ways)) {
    const closed = await get('/', { headers: { accept: 'text/html', cookie } })
    expect([origin, closed.status]).toEqual([origin, 401])
    expect(await closed.text()).toContain(`${fleet.url}/?enter=`)
    const { url } = await (await ticketFor(`${origin}/`)).json()
    cookie = (await get(url.slice(origin.length))).headers.get('set-cookie').split(';')[0]
    expect(await (await get('/', { headers: { cookie } })).text()).toEndWith(' owner')
  }
  const plain = await viaProxy('shop.test', '/a', { headers: { 'x-forwarded-proto': 'http' } })
  expect(plain.headers.get('location')).toBe('https://shop.test/a')
  for (const to of [
    'https://other.test',
    'https://shop.test:1',
    `http://shop.test:${httpPort}`,
    'https://constructor',
  ])
    expect([to, (await ticketFor(to)).status]).toEqual([to, 400])
})

test('the owner’s certificate is used, a renewal is picked up, and a bad one changes nothing', async () => {
  const serves = ({ cert }) =>
    eventually(async () => {
      for (const name of ['home.example', 'shop.home.example'])
        expect(cert.replace(/\n/g, '')).toContain((await certificateOf(name)).raw.toString('base64'))
    })
  const [first, second] = [1, 2].map(() => makeCertificate(['home.example', '*.home.example']))
  await fleet.secure('shop.home.example')
  writeFiles(certificates, { 'fullchain.pem': first.cert, 'privkey.pem': first.key, README: 'words' })
  await serves(first)
  expect((await fleet.request('home.example')).headers.get('location')).toBe(
    `https://home.example:${httpsPort}/`,
  )
  const [tab, pid] = [await fleet.client(), await fleet.pidOf('caddy')]
  writeFiles(certificates, { 'fullchain.pem': second.cert })
  await tab.next('notice', ({ data }) => data.includes('together with its unencrypted key'))
  await serves(first)
  expect(await fleet.pidOf('caddy')).toBe(pid)
  writeFiles(certificates, { 'privkey.pem': second.key })
  await serves(second)
  expect((await fleet.secure('localhost')).status).toBe(200)
})

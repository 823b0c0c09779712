import { afterAll, beforeAll, expect, test } from 'bun:test'
import { cpSync, renameSync, writeFileSync } from 'node:fs'
import { run } from '../../../shared/base/run'
import { PASSWORD } from '../../support/fleet'
import { Relay } from '../../support/ssh'
import { useBrowser } from '../../support/use-browser'
import { eventually, until } from '../../support/wait'

const relay = new Relay()
const { fleet, open, stranger } = useBrowser({ NOSE_RELAY: relay.address })
const origin = `http://diary.localhost:${fleet.env.NOSE_HTTP_PORT}`
const basic = (password) => ({ authorization: `Basic ${btoa(`x:${password}`)}` })
const statusOf = async (path, headers) => (await fleet.app('diary', path, { headers })).status
const textOf = (page) => page.locator('body').innerText()

const APP = `import { Hono } from 'hono'
import { cors } from 'hono/cors'
export const websocket = { message: (socket, data) => socket.send(data) }
export default new Hono().use(cors()).get('/ws', (c) => c.env.upgrade(c.req.raw) && c.body(null))
  .all('*', (c) => c.text(['saw', ...['x-nose-user', 'authorization', 'cookie'].map((name) => c.req.header(name) ?? '-')].join(' ')))`

/** The cookie that the owner's browser ends up with. */
async function ownersCookie(app, token) {
  const to = `http://${app}.localhost:${fleet.env.NOSE_HTTP_PORT}/`
  const { url } = await (
    await fetch(`${fleet.url}/api/ticket?to=${to}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${token}` },
    })
  ).json()
  const { pathname, search } = new URL(url)
  return { cookie: (await fleet.app(app, pathname + search)).headers.get('set-cookie').split(';')[0] }
}

const socketWith = (headers) =>
  new WebSocket(`${fleet.url.replace('http', 'ws')}/ws`, {
    headers: { host: new URL(origin).host, ...headers },
  })
const opens = (socket) =>
  new Promise((resolve) =>
    Object.assign(socket, { onopen: () => resolve(true), onerror: () => resolve(false) }),
  )
const closes = (socket) => new Promise((resolve) => (socket.onclose = resolve))

beforeAll(async () => {
  fleet.write({
    'diary/index.ts': APP,
    'diary/pub/notes.txt': 'SECRET',
    'diary/pub/open/a.txt': 'open',
    'diary/pub/_redirects': '/open/* /:splat 200',
    'other/index.ts': APP,
  })
  await relay.start()
  relay.admit(await fleet.tab.text(`relay domain=${relay.domain}`))
})
afterAll(() => relay.stop())

test('private closes the app, its files and its open WebSockets', async () => {
  const socket = socketWith()
  expect([
    await opens(socket),
    await fleet.page('diary', '/', { headers: { 'x-nose-user': 'owner' } }),
  ]).toEqual([true, 'saw - - -'])
  const closed = closes(socket)
  expect(await fleet.tab.text('private diary except=[/hook /open/*]')).toContain(
    'Anyone can reach /hook, /open.',
  )
  await closed
  expect([await statusOf('/'), await statusOf('/notes.txt'), await opens(socketWith())]).toEqual([
    401,
    401,
    false,
  ])
  expect((await fleet.request('diary.nose-pluto.local', '/a?b')).headers.get('location')).toBe(
    `https://diary.nose-pluto.local:${fleet.env.NOSE_HTTPS_PORT}/a?b`,
  )
})

test('the browser may keep no page, and must ask again for the rest', async () => {
  fleet.write({
    'kept/index.ts': `export default (request) =>
      new Response('', { headers: Object.fromEntries(new URL(request.url).searchParams) })`,
  })
  await fleet.tab.text('private kept')
  const headers = await ownersCookie('kept', await fleet.logIn())
  const ruleFor = async (type, rule) =>
    (await fleet.app('kept', `/?content-type=${type}&cache-control=${rule}`, { headers })).headers.get(
      'cache-control',
    )
  expect([
    await ruleFor('text/html', 'max-age=60'),
    await ruleFor('image/png', 'public,max-age=60,no-transform'),
    await ruleFor('text/css', 'public,max-age=60,immutable'),
  ]).toEqual(['private, no-store', 'private, no-transform, no-cache', 'private, max-age=60, immutable'])
})

test('except opens its paths, and no spelling or rule leads out of them', async () => {
  expect([await fleet.page('diary', '/hook/x?y=/../'), await fleet.page('diary', '/%6fpen/a.txt')]).toEqual([
    'saw - - -',
    'open',
  ])
  const statusAsIs = async (path) =>
    (
      await run([
        'curl',
        '-s',
        '--path-as-is',
        '-o',
        '/dev/null',
        '-w',
        '%{http_code}',
        '-H',
        'Host: diary.localhost',
        fleet.url + path,
      ])
    ).output
  for (const rest of [
    'ed',
    '/../notes.txt',
    '/%2e%2e/notes.txt',
    '/..%2fnotes.txt',
    '/..\\notes.txt',
    '/..;/x',
    '/%252e%252e/x',
    '/.%09./x',
  ])
    expect([rest, await statusAsIs(`/hook${rest}`)]).toEqual([rest, '401'])
  expect(await fleet.page('diary', '/open/notes.txt')).not.toContain('SECRET')
})

test('the owner gets in with no typing, in a tab and in browse, and the app sees no credential', async () => {
  const tab = await open()
  await tab.start('browse diary')
  await eventually(async () =>
    expect(await textOf(tab.page.frameLocator('.browser iframe'))).toBe('saw owner - -'),
  )
  await tab.page.goto(`${origin}/a?b=1#c`)
  await eventually(async () =>
    expect([await textOf(tab.page), tab.page.url()]).toEqual(['saw owner - -', `${origin}/a?b=1#c`]),
  )
})

test('a pass opens one app, for its own pages, until the logout', async () => {
  await fleet.tab.text('private other')
  const { token } = await (
    await fetch(`${fleet.url}/api/login`, { method: 'POST', body: JSON.stringify({ password: PASSWORD }) })
  ).json()
  const headers = await ownersCookie('diary', token)
  const asOwner = (path, bearer) =>
    fetch(`${fleet.url}/api/${path}`, { method: 'POST', headers: { authorization: `Bearer ${bearer}` } })
  expect([
    await fleet.page('diary', '/', { headers: { cookie: `a=1; ${headers.cookie}` } }),
    (await fleet.app('other', '/', { headers })).status,
    await statusOf('/', { ...headers, origin: origin.replace('diary', 'other') }),
    (await asOwner('token', headers.cookie.split('=')[1])).status,
    (await asOwner('ticket?to=https://elsewhere.test/', token)).status,
  ]).toEqual(['saw owner - a=1', 401, 401, 401, 400])
  const socket = socketWith(headers)
  expect(await opens(socket)).toBe(true)
  const closed = closes(socket)
  await asOwner('logout', token)
  expect(await statusOf('/', headers)).toBe(401)
  await closed
})

test('it stays closed while the gateway does not answer, and if its file is damaged', async () => {
  const headers = await ownersCookie('other', fleet.token)
  const gateway = fleet.state('run/web/gateway.sock')
  await run(['mv', gateway, `${gateway}.away`])
  await fleet.restart('webapps')
  await eventually(async () =>
    expect(await fleet.page('other', '/', { headers })).toContain('cannot be checked'),
  )
  await run(['mv', `${gateway}.away`, gateway])
  await fleet.healthy()
  writeFileSync(fleet.state('projects/other/private.json'), '{')
  await fleet.restart('webapps')
  await fleet.healthy()
  expect([(await fleet.app('other')).status, (await fleet.app('other', '/', { headers })).status]).toEqual([
    401, 200,
  ])
  await fleet.tab.text('private other --off')
  expect((await fleet.app('other')).status).toBe(200)
})

test('the household gets in by its password, until there is a new one', async () => {
  await fleet.tab.answering('private diary password=true', 'family')
  const { page } = await stranger()
  await page.goto(`${origin}/notes.txt`)
  for (const password of ['wrong', 'family']) {
    await page.getByLabel('Password').fill(password)
    await page.keyboard.press('Enter')
    await page.getByText(password === 'wrong' ? 'Wrong password' : 'SECRET').waitFor()
  }
  expect(await fleet.page('diary', '/', { headers: basic('family') })).toBe('saw guest - -')
  const onOpenPath = (password) => fleet.page('diary', '/hook', { headers: basic(password) })
  expect([await onOpenPath('family'), await onOpenPath('own')]).toEqual([
    'saw - - -',
    `saw - ${basic('own').authorization} -`,
  ])
  await fleet.tab.answering('private diary password=true', 'another')
  await page.reload()
  await page.getByLabel('Password').waitFor()
  expect(await statusOf('/', basic('family'))).toBe(401)
})

test('through a share it is private too, and the owner enters by the terminal', async () => {
  await fleet.tab.answering('share diary password=true', 'visitor')
  const statusThere = async (path, headers) => (await relay.get('diary', path, { headers })).status
  expect([
    await statusThere('/', basic('visitor')),
    await statusThere('/hook'),
    await statusThere('/hook', basic('visitor')),
  ]).toEqual([401, 401, 200])
  const { page } = await open()
  await page.goto(`https://diary.${relay.domain}/`)
  await page.getByRole('link').click()
  await page.getByText('saw owner').waitFor()
})

test('a share’s password leaves Authorization and preflights to the app, and never travels over HTTP', async () => {
  expect((await fleet.tab.answering('share other password=true', 'visitor')).output.text).toContain(
    'Type: wall other',
  )
  const { page } = await stranger()
  await page.goto(`https://other.${relay.domain}/`)
  await page.getByLabel('Password').fill('visitor')
  await page.keyboard.press('Enter')
  await page.getByText('saw guest').waitFor()
  expect(
    await page.evaluate(() => fetch('/', { headers: { authorization: 'Bearer abc' } }).then((r) => r.text())),
  ).toBe('saw guest Bearer abc -')

  const preflight = await relay.get('other', '/', {
    method: 'OPTIONS',
    headers: { origin: 'https://a.test', 'access-control-request-method': 'PUT' },
  })
  expect([preflight.status, preflight.headers.get('access-control-allow-origin')]).toEqual([204, '*'])
  const plain = await fetch('http://other.test/a', {
    unix: `${relay.sockets}/other.sock`,
    redirect: 'manual',
    headers: { 'x-forwarded-proto': 'http', ...basic('visitor') },
  })
  expect([plain.status, plain.headers.get('location')]).toEqual([308, 'https://other.test/a'])
})

test.if(process.platform === 'linux')('private says when a port is a way round it', async () => {
  fleet.write({
    'ported/index.ts': `Bun.listen({ hostname: '127.0.0.1', port: 0, socket: { data() {} } })\nexport default () => 'x'`,
  })
  await until(async () => (await fleet.app('ported')).ok)
  expect(await fleet.tab.text('private ported')).toMatch(/listens on port \d+.*the network cannot/)
})

test('a copy of a private app is private, and so are both folders after a swap', async () => {
  const statuses = (...names) => Promise.all(names.map(async (name) => (await fleet.app(name)).status))
  for (const [name, isRenameSeen] of [
    ['slow', true],
    ['quick', false],
  ]) {
    fleet.write({ [`${name}/pub/index.html`]: 'SECRET' })
    await fleet.tab.text(`private ${name}; cp -r ~/${name} ~/${name}-copy`)
    cpSync(`${fleet.dir}/${name}`, `${fleet.dir}/.next`, { recursive: true })
    renameSync(`${fleet.dir}/${name}`, `${fleet.dir}/${name}-old`)
    if (isRenameSeen) await fleet.app(`${name}-old`)
    renameSync(`${fleet.dir}/.next`, `${fleet.dir}/${name}`)
    for (const each of [name, `${name}-old`, `${name}-copy`])
      expect([each, ...(await statuses(each))]).toEqual([each, 401])
  }
})

test('what cannot be one path, or is a typed password, is refused and not kept', async () => {
  for (const typed of ['/a,/b', "'/a /b'", "''"])
    expect(await fleet.tab.error(`private diary except=${typed}`)).toContain('not one path')
  await fleet.tab.run('private diary password=hunter22', { remember: true })
  expect(await fleet.tab.value('history | grep private')).toEqual(['private diary password=…'])
})

import { beforeAll, expect, test } from 'bun:test'
import { mkdirSync, symlinkSync } from 'node:fs'
import { run } from '../../../shared/base/run'
import { useFleet } from '../../support/fleet'

const fleet = useFleet()
const LONG = 'Many words. '.repeat(30_000)
const get = (path, headers) => fleet.app('site', path, { headers, decompress: false })

beforeAll(() => {
  fleet.write({
    'site/pub/index.html': 'front',
    'site/pub/about.html': 'about',
    'site/pub/docs/index.md': '---\r\ntitle: A <title>\r\n---\r\n# Docs\r\n\r\n*hi*',
    'site/pub/404.html': 'lost',
    'site/pub/a b/cafe\u0301 100%.txt': 'accent',
    'site/pub/long.txt': LONG,
    'site/pub/short.css': 'a{}'.repeat(200),
    'site/pub/.hidden': 'SECRET',
    'site/pub/.git/config': 'SECRET',
    'site/pub/.well-known/ok': 'known',
    'site/pub/.well-known/.no': 'SECRET',
    'site/.env': 'SECRET',
    'site/private.txt': 'SECRET',
    'site/pub-other/x': 'SECRET',
    'both/pub/file.txt': 'static',
    'both/pub/404.html': 'lost',
    'both/index.ts': `import { Hono } from 'hono'\nexport default new Hono().get('/file.txt', (c) => c.text('app')).post('/file.txt', (c) => c.text('posted'))`,
  })
  for (const [link, target] of Object.entries({
    out: '../private.txt',
    up: '..',
    dot: '.hidden',
    sibling: '../pub-other/x',
    in: 'about.html',
    loop: 'loop',
  }))
    symlinkSync(target, `${fleet.dir}/site/pub/${link}`)
  mkdirSync(`${fleet.dir}/linked`)
  symlinkSync('../site', `${fleet.dir}/linked/pub`)
})

test.each([
  ['/', 'front'],
  ['/about', 'about'],
  ['/about.html?x=1', 'about'],
  ['/in', 'about'],
  ['/a%20b/caf%C3%A9%20100%25.txt', 'accent'],
  ['/.well-known/ok', 'known'],
])('%s is served', async (path, text) => expect(await fleet.page('site', path)).toBe(text))

test('a folder gets its slash, and Markdown becomes a page', async () => {
  expect((await get('//docs?x=1')).headers.get('location')).toBe('/docs/?x=1')
  const page = await fleet.page('site', '/docs/')
  expect(page).toContain('<title>A &lt;title&gt;</title>')
  expect(page).toContain('<em>hi</em>')
})

test.each([
  '/.hidden',
  '/%2ehidden',
  '/.git/config',
  '/.well-known/.no',
  '/.well-known/../.hidden',
  '/../private.txt',
  '/..%2fprivate.txt',
  '/%2e%2e/.env',
  '/out',
  '/up/private.txt',
  '/dot',
  '/sibling',
  '/loop',
  '/a%00',
  '/nope',
])('%s is not served', async (path) => {
  const { output } = await run([
    'curl',
    '-s',
    '--path-as-is',
    '-w',
    ' %{http_code}',
    '-H',
    'Host: site.localhost',
    fleet.url + path,
  ])
  expect(output).toBe('lost 404')
})

test('pub/ cannot be a link out of its project', async () => {
  expect((await fleet.app('linked', '/private.txt')).status).toBe(404)
})

test('types, ETag and Range', async () => {
  const plain = { 'accept-encoding': 'identity' }
  const { headers } = await get('/short.css', plain)
  expect(headers.get('content-type')).toStartWith('text/css')
  expect((await get('/short.css', { ...plain, 'if-none-match': headers.get('etag') })).status).toBe(304)
  const part = await get('/long.txt', { range: 'bytes=5-9' })
  expect([part.status, part.headers.get('content-range'), await part.text()]).toEqual([
    206,
    `bytes 5-9/${LONG.length}`,
    'words',
  ])
  expect((await get('/long.txt', { range: 'bytes=9999999-' })).status).toBe(416)
  expect((await get('/long.txt', { range: 'bytes=5-9', 'if-range': '"old"' })).status).toBe(200)
  expect(
    (await fleet.app('site', '/long.txt', { method: 'HEAD', headers: plain })).headers.get('content-length'),
  ).toBe(String(LONG.length))
})

test.each([
  ['/long.txt', LONG],
  ['/short.css', 'a{}'.repeat(200)],
])('%s is compressed for those who ask', async (path, text) => {
  expect(
    Buffer.from(Bun.gunzipSync(await (await get(path, { 'accept-encoding': 'gzip' })).bytes())).toString(),
  ).toBe(text)
  expect(await (await get(path, { 'accept-encoding': 'gzip;q=0' })).text()).toBe(text)
})

test('pub/ is ahead of the app, and does not wake it', async () => {
  expect(await fleet.page('both', '/file.txt')).toBe('static')
  expect(await fleet.tab.value('apps | where name = both | get state')).toEqual(['asleep'])
  expect(await fleet.page('both', '/file.txt', { method: 'POST' })).toBe('posted')
  expect(await fleet.page('both', '/nope')).toBe('lost')
})

test('an app answers on each of its names, over HTTP and TLS', async () => {
  for (const host of ['site.nose-pluto.local', 'site-nose-pluto.local', 'site.localhost']) {
    expect([await (await fleet.request(host)).text(), await (await fleet.secure(host)).text()]).toEqual([
      'front',
      'front',
    ])
  }
})

test('an unknown name gets a friendly 404', async () => {
  const response = await fleet.secure('nobody.nose-pluto.local')
  expect([response.status, await response.text()]).toEqual([404, expect.stringContaining('mkproject nobody')])
})

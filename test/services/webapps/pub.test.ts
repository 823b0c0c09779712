import { beforeAll, expect, test } from 'bun:test'
import { mkdirSync, symlinkSync } from 'node:fs'
import { brotliCompressSync } from 'node:zlib'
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
  for (const [condition, status] of [
    [{ 'if-match': '"old"' }, 412],
    [{ 'if-unmodified-since': new Date(0).toUTCString() }, 412],
    [{ 'if-match': part.headers.get('etag') }, 206],
    [{ 'if-unmodified-since': part.headers.get('last-modified') }, 206],
  ])
    expect((await get('/long.txt', { range: 'bytes=5-9', ...condition })).status).toBe(status)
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

const answer = async (app, path, headers = {}, method = 'GET') => {
  const response = await fleet.app(app, path, { headers, method })
  return `${response.status} ${response.headers.get('location') ?? (await response.text())}`
}
const logOf = async (app) => (await fleet.tab.value(`logs ${app} lines=500`)).join('\n')

test('_redirects: rules, files that shadow them, and lines that cannot be followed', async () => {
  fleet.write({
    'ruled/pub/index.html': 'front',
    'ruled/pub/about.html': 'about',
    'ruled/pub/here.txt': 'here',
    'ruled/pub/drafts/a.txt': 'SECRET',
    'ruled/pub/admin/a.txt': 'SECRET',
    'ruled/pub/404.html': 'lost',
    'ruled/pub/fr/404.html': 'perdu',
    'ruled/pub/_redirects': [
      '/old /about',
      '/here.txt /about 302',
      '/drafts/* /404.html 404!',
      '/api/* https://api.example.com/:splat 200',
      '/admin/* 200! Role=admin',
      '/form /about 308',
      '/gone /about 410',
      '/broken /nothing.html 200',
      '/rules /_redirects 200',
      '/app/* /index.html 200',
    ].join('\r\n'),
  })
  for (const [path, expected] of Object.entries({
    '/old?a=1': '301 /about?a=1',
    '/here.txt': '200 here',
    '/drafts/a.txt': '404 lost',
    '//drafts/a.txt': '404 lost',
    '/%64rafts%2Fa.txt': '404 lost',
    '/api/x': '404 lost',
    '/gone': '410 about',
    '/broken': '404 lost',
    '/app/users/7': '200 front',
    '/about/': '200 about',
    '/fr/a/b': '404 perdu',
    '/_redirects': '404 lost',
    '/rules': '404 lost',
  }))
    expect([path, await answer('ruled', path)]).toEqual([path, expected])
  expect(await answer('ruled', '/admin/a.txt')).toStartWith('403')
  expect(await answer('ruled', '/about/?x', { accept: 'text/html' })).toBe('301 /about?x')
  expect(await answer('ruled', '/form', {}, 'POST')).toBe('308 /about')
  expect(await answer('ruled', '/old', {}, 'POST')).toStartWith('405')
  expect(await answer('ruled', '/nope', { range: 'bytes=0-1' })).toBe('404 lost')
  expect((await logOf('ruled')).match(/pub\/_redirects, line 4 .*proxying/g)).toHaveLength(1)
  fleet.write({ 'ruled/pub/_redirects': '/old /here.txt 302' })
  expect(await answer('ruled', '/old')).toBe('302 /here.txt')
})

test("a rule for /* does not hide an app's routes", async () => {
  fleet.write({
    'spa/pub/index.html': 'front',
    'spa/pub/_redirects': '/* /index.html 200',
    'spa/index.ts': `import { Hono } from 'hono'\nexport default new Hono().get('/api', (c) => c.text('data'))`,
  })
  expect([await answer('spa', '/api'), await answer('spa', '/users/7')]).toEqual(['200 data', '200 front'])
  expect(await answer('spa', '/users/7', {}, 'POST')).toBe('404 404 Not Found')
})

test('_headers, and long caching for hashed names', async () => {
  fleet.write({
    'site/pub/_headers':
      '/*\n  X-Frame-Options: DENY\n/kept/*\n  Cache-Control: max-age=60\n/packed.js.gz\n  Content-Encoding: gzip\n  Content-Type: text/javascript',
    'site/pub/kept/a.txt': 'a',
    'site/pub/packed.js.gz': Bun.gzipSync(String([...Array(999).keys()])),
    'site/pub/app.3f9a1c7e.js': '',
    'site/pub/my-settings.js': '',
  })
  const caching = async (path) => (await get(path)).headers.get('cache-control')
  expect((await get('/')).headers.get('x-frame-options')).toBe('DENY')
  expect(
    await Promise.all(['/kept/a.txt', '/kept/missing', '/app.3f9a1c7e.js', '/my-settings.js'].map(caching)),
  ).toEqual(['max-age=60', 'no-cache', 'max-age=31536000, immutable', 'no-cache'])
  expect(await fleet.page('site', '/packed.js.gz')).toStartWith('0,1,2')
  expect(await answer('site', '/_headers')).toBe('404 lost')
})

test('precompressed files', async () => {
  const [gzip, br] = [Bun.gzipSync('code'), brotliCompressSync('code')]
  fleet.write({
    'site/pub/all.js': 'code',
    'site/pub/all.js.gz': gzip,
    'site/pub/all.js.br': br,
    'site/pub/gz.js.gz': gzip,
    'site/pub/br.js.br': br,
  })
  for (const [path, accepted, encoding, bytes] of [
    ['/all.js', 'gzip, br', 'br', br],
    ['/all.js', 'gzip, br;q=0', 'gzip', gzip],
    ['/all.js', 'identity', null, 'code'],
    ['/gz.js', 'gzip, br', 'gzip', gzip],
    ['/gz.js', 'identity', null, 'code'],
    ['/br.js', 'gzip', null, 'code'],
  ]) {
    const response = await get(path, { 'accept-encoding': accepted })
    expect(response.headers.get('content-type')).toStartWith('text/javascript')
    expect([response.headers.get('content-encoding'), Buffer.from(await response.bytes())]).toEqual([
      encoding,
      Buffer.from(bytes),
    ])
  }
  expect((await get('/gz.js.gz')).headers.get('content-encoding')).toBeNull()
  fleet.write({ 'site/pub/all.js': 'newer' })
  expect(await fleet.page('site', '/all.js')).toBe('newer')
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

test('a file behind one of Netlify’s logins is closed under all its names, and to rewrites', async () => {
  const files = ['staff.html', 'report.html', 'admin/index.html', 'k.txt.gz', 'secret/x.txt', 'open.txt']
  fleet.write({
    ...Object.fromEntries(files.map((name) => [`closed/pub/${name}`, 'text'])),
    'closed/pub/_headers': ['/staff.html', '/report', '/admin/', '/k.txt', '/secret/*']
      .map((path) => `${path}\n  Basic-Auth: a:b\n`)
      .join(''),
    'closed/pub/_redirects': '/peek/* /:splat 200',
  })
  const paths = [
    '/staff',
    '/report.html',
    '/admin/index.html',
    '/admin/index',
    '/k.txt.gz',
    '/peek/secret/x.txt',
    '/peek/open.txt',
  ]
  const statuses = await Promise.all(paths.map(async (path) => (await fleet.app('closed', path)).status))
  expect(statuses).toEqual([403, 403, 403, 403, 403, 403, 200])
})

test.each([
  ['a.csv', 'text/csv;charset=utf-8'],
  ['a.jxl', 'image/jxl'],
  ['.well-known/apple-app-site-association', 'application/json'],
])('%s is sent as %s', async (name, type) => {
  fleet.write({ [`typed/pub/${name}`]: 'é' })
  expect((await fleet.app('typed', `/${name}`)).headers.get('content-type')).toBe(type)
})

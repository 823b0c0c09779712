import { expect, test } from 'bun:test'
import * as fc from 'fast-check'
import { applyHeaders } from '../../../services/webapps/static/headers'
import { addressOf } from '../../../services/webapps/static/patterns'
import { follow } from '../../../services/webapps/static/redirects'
import { parseRules, RULE_LIMITS } from '../../../services/webapps/static/rules'
import { isHashed } from '../../../shared/projects/hashed-names'
import { anyText, holds, soupOf } from '../../support/property'
import { seeded } from '../../support/wait'

const urlOf = (path) => new URL(path.startsWith('/') ? `https://site.test${path}` : path)
const addressFor = (url) => addressOf(url.pathname, url.protocol.slice(0, -1), url.host)

function targetOf(rule, path) {
  const { redirects, faults } = parseRules(rule, '')
  expect(faults).toEqual([])
  return follow(redirects[0], addressFor(urlOf(path)), urlOf(path))
}

function headersOf(text, path) {
  const headers = new Headers({ 'cache-control': 'no-cache' })
  applyHeaders(parseRules('', text).headers, addressFor(urlOf(path)), headers)
  return headers.toJSON()
}

test.each([
  ['/a /b', '/a/', '/b'],
  ['/a/ /b # why', '/a', '/b'],
  ['/a /b', '/A', undefined],
  ['/a.b /c', '/axb', undefined],
  ['/ /b', '/', '/b'],
  ['/ /b', '/x', undefined],
  ['/news/* /blog/:splat', '/news/2004/a%20b/', '/blog/2004/a%20b/'],
  ['/news/* /blog/:splat', '/news', '/blog/'],
  ['/news/* /blog/:splat', '/newsletter', undefined],
  ['/*.html /:splat', '/a/b.html', '/a/b'],
  ['/:year/:y /:y-:year.html', '/2004/x', '/x-2004.html'],
  ['/p/:id /q/:id', '/p/1/2', undefined],
  ['/p/:id /q/:id', '/p/a%2Fb', '/q/a%2Fb'],
  ['/p/:id /q?id=:id', '/p/a&b=c', '/q?id=a%26b%3Dc'],
  ['/a /b#top', '/a?x=1', '/b?x=1#top'],
  ['/a /b?y=2', '/a?x=1', '/b?y=2'],
  ['/store id=:id /blog/:id 301', '/store?id=my+post', '/blog/my%20post'],
  ['/store id=:id /blog/:id 301', '/store?id=1&more=2', undefined],
  ['/store kind=tea /tea', '/store?kind=coffee', undefined],
  ['/café /thé', '/caf%C3%A9', '/th%C3%A9'],
  ['/wiki/Help:Me /b', '/wiki/Help:You', undefined],
  ['/docs /docs/', '/docs/', undefined],
  ['/x/* /:splat/evil.test', '/x/', '/evil.test'],
  ['/go/* https://other.test:8443/:splat 302', '/go/a?b', 'https://other.test:8443/a?b'],
  ['http://site.test/* https://site.test/:splat 301!', 'http://site.test/a', 'https://site.test/a'],
  ['http://site.test/* https://site.test/:splat 301!', '/a', undefined],
  ['https://old.test/* /b', '/a', undefined],
])('%s takes %s to %s', (rule, path, target) => expect(targetOf(rule, path)).toBe(target))

test.each([
  ['/a', 'needs a target'],
  ['a /b', 'must start with /'],
  ['/a b.html 301', 'needs a target'],
  ['/a?x=1 /b', 'cannot hold ?'],
  ['/a /b 30', 'status must be'],
  ['/a /b 304', 'status must be'],
  ['/a /b 301 !', 'follows the status'],
  ['/a /b 302 Country=nz', 'Country='],
  ['/a https://x.test 200', 'proxying'],
  ['/a //x.test 200', 'proxying'],
  ['/a /:splat', 'gives :splat'],
  ['/a/* /b/*', 'write :splat'],
  ['/*/a/* /b', 'only once'],
  ['/:a-:b /b', 'only one'],
  [`/a /${'b'.repeat(RULE_LIMITS.lineLength)}`, '8,000 characters'],
])('bad line %#: is reported, and the next still counts', (line, text) => {
  const { redirects, faults } = parseRules(`# first\n\n${line}\n/c /d`, '')
  expect(faults).toEqual([{ file: '_redirects', line: 3, text: expect.stringContaining(text) }])
  expect(redirects.map(({ to }) => to)).toEqual(['/d'])
})

test('rules past the limit are reported', () => {
  const { redirects, faults } = parseRules('/a /b\n'.repeat(RULE_LIMITS.rules + 5), '')
  expect([redirects.length, faults.map(({ line }) => line)]).toEqual([10_000, [10_001]])
})

test('headers past the limit are reported', () => {
  const { headers, faults } = parseRules('', `/*\n${'A: b\n'.repeat(RULE_LIMITS.headers + 1)}`)
  expect([headers[0].changes.length, faults.map(({ line }) => line)]).toEqual([100, [102]])
})

test('headers add up, replace ours, and can be taken away', () => {
  const text = `/*\n  X-A: 1\n  # note\n  X-B: a: b\n/m/:title\nX-A: 2\n  X-Title: :title\n/*.jpg\n  ! X-B\n  Cache-Control: max-age=9\nhttps://:app.other.test/*\n  X-App: :app`
  expect(headersOf(text, '/m/up')).toEqual({
    'x-a': '1, 2',
    'x-b': 'a: b',
    'x-title': 'up',
    'cache-control': 'no-cache',
  })
  expect(headersOf(text, 'http://my.other.test:81/a/b.jpg')).toEqual({
    'x-a': '1',
    'cache-control': 'max-age=9',
    'x-app': 'my',
  })
})

test('headers under a bad path go nowhere, and a password is neither sent nor reported', () => {
  const text = '/*\n  Content-Length: 1\n  Basic-Auth: me:hunter2\n*.js\n  X-A: 1'
  const { faults, closed } = parseRules('', text)
  expect([faults.map(({ line }) => line), closed.length]).toEqual([[2, 3, 4, 5], 1])
  expect(JSON.stringify(faults)).not.toContain('hunter2')
  expect(headersOf(text, '/a.js')).toEqual({ 'cache-control': 'no-cache' })
})

const WORDS = [
  '/',
  '/a',
  '/*',
  '*',
  ':x',
  '/:x',
  ':splat',
  '200',
  '301!',
  '#',
  '?',
  'q=:x',
  '%',
  '%2F',
  'é',
  '\\',
  '(',
  '\n',
  '!',
  'X-A:',
  'https://h.test',
  '\ud800',
  '\0',
]

test('any line is followed or reported, and what it gives fits in a header', () =>
  holds(
    fc.property(fc.oneof(soupOf(WORDS), anyText), anyText, (text, segment) => {
      const { redirects, faults } = parseRules(text, '')
      const lines = text.split(/\r\n?|\n/).filter((line) => /^[^#]/.test(line.trim()))
      expect(redirects.length + faults.length).toBe(lines.length)
      const path = `/${encodeURIComponent(segment.toWellFormed())}`
      for (const rule of redirects)
        expect(follow(rule, addressFor(urlOf(path)), urlOf(path)) ?? '/').toMatch(/^[!-~]+$/)
      headersOf(`/:x\n${text}`, path)
    }),
    2000,
  ))

test('a splat arrives as it was sent, and stays on the site', () =>
  holds(
    fc.property(
      fc.array(
        anyText.filter((text) => /[^.]/.test(text) && !text.includes('\uffff')),
        { minLength: 1 },
      ),
      (texts) => {
        const segments = texts.map((text) => text.toWellFormed().normalize())
        const target = new URL(
          targetOf('/old/* /:splat', `/old/${segments.map(encodeURIComponent).join('/')}`),
          'https://site.test',
        )
        expect([target.host, target.search, target.hash]).toEqual(['site.test', '', ''])
        expect(target.pathname.slice(1).split('/').map(decodeURIComponent)).toEqual(segments)
      },
    ),
  ))

test.each([
  'report-20241231.pdf',
  'report-20241231.js',
  'my-settings.js',
  'my-Settings.js',
  'app-MyWidget.js',
  'app-userList.js',
  'theme-Dark2024.css',
  'data-2024Q1v2.js',
  'icon-1024x768.png',
  'photo-IMG_1234.jpg',
  'lib-deadbeef.js',
  'jquery-3.7.1.min.js',
  'build-20241231120000.js',
  'page-3f9a1c7e.html',
])('%s is not a hashed name', (name) =>
  expect([isHashed(`/${name}`, false), isHashed(`/assets/${name}`, true)]).toEqual([false, false]),
)

test("bundlers' names are hashed", () => {
  for (const name of ['/main.3f9a1c7e.chunk.js', '/index-BxT3k9Qa.css', '/a.0123456789abcdef0a1b.js'])
    expect([name, isHashed(name, false)]).toEqual([name, true])
  expect(isHashed('/avatar-507f1f77bcf86cd799439011.png', false)).toBe(false)
  const random = seeded(1)
  const letters = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_'
  const hashes = Array.from({ length: 1000 }, () =>
    Array.from({ length: 8 }, () => letters[random(64)]).join(''),
  )
  expect(hashes.filter((hash) => isHashed(`/assets/index-${hash}.js`, true)).length).toBeGreaterThan(950)
})

import { expect, test } from 'bun:test'
import * as fc from 'fast-check'
import { urlIn } from '../../../services/tunnel/banner'
import { anyText, holds, soupOf } from '../../support/property'

test.each([
  ['ab12.lhr.life tunneled with tls termination, https://ab12.lhr.life\r', 'https://ab12.lhr.life'],
  ['\x1b[1;32mhttps://ab12.lhr.life\x1b[0m', 'https://ab12.lhr.life'],
  ['x.localhost.run tunneled with tls termination, https://x.localhost.run', 'https://x.localhost.run'],
  ['Manage it at https://admin.localhost.run/ or https://localhost.run/docs/', undefined],
  ['Follow us: https://twitter.com/someone and https://example.com', undefined],
  ['https://ab12.lhr.life.evil.test', undefined],
  ['https://ab12.lhr.life@evil.test', undefined],
])('the banner line %j', (line, url) => expect(urlIn(line, 'localhost.run')).toBe(url))

test('any banner line gives a plain https address, or none', () => {
  const noise = soupOf(
    ['a', '.', 'lhr.life', ':', '99999', '/', '@', '<', '"', '\x1b[0m', '\x1b', '-', 'xn--'],
    4,
  )
  const announcement = fc
    .tuple(noise, noise)
    .map(([before, after]) => `tunneled with https://${before}a.lhr.life${after}`)
  let found = 0
  holds(
    fc.property(fc.oneof(anyText, announcement), (line) => {
      const url = urlIn(line, 'localhost.run')
      if (url === undefined) return
      found++
      expect(url).toMatch(/^https:\/\/[a-z0-9.-]+(?::\d+)?$/)
    }),
    3000,
  )
  expect(found).toBeGreaterThan(100)
})

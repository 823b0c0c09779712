// The small parsers and checks.

import { expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import * as fc from 'fast-check'
import { readDuration } from '../../bin/lib/duration'
import { lackingArm64 } from '../../ops/checks/arm64'
import { isAllowed } from '../../ops/checks/imports'
import { urlIn } from '../../services/tunnel/banner'
import { StoredFile } from '../../shared/base/files'
import { INSTALL_DIR, readConfig } from '../../shared/config/config'
import { appOfHost } from '../../shared/config/names'
import { parseDotEnv } from '../../shared/projects/environment'
import { anyText, holds, soupOf } from '../support/property'
import { scratch } from '../support/scratch'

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

test('a .env file is read as people write one', () => {
  const text = `# note\nA=1\r\nexport B = two words  # why\nC='abc$def#x'\nD="line\\nbreak \\"q\\""\nE=\nF="-----\nkey\n-----"\nG=http://x/#top\nnonsense\n  H: yaml\nI=a=b\nJ= # nothing\nK=“curly”`
  expect(parseDotEnv(text)).toEqual({
    A: '1',
    B: 'two words',
    C: 'abc$def#x',
    D: 'line\nbreak "q"',
    E: '',
    F: '-----\nkey\n-----',
    G: 'http://x/#top',
    H: 'yaml',
    I: 'a=b',
    J: '',
    K: 'curly',
  })
})

test('any text in single quotes comes back from .env', () =>
  holds(
    fc.property(
      anyText.filter((text) => !/['\r]/.test(text)),
      (text) => void expect(parseDotEnv(`A='${text}'\nB=1`)).toEqual({ A: text, B: '1' }),
    ),
  ))

test('durations', () => {
  expect(['90s', '2h', '1h30m', '1.5 days'].map(readDuration)).toEqual([
    90_000, 7_200_000, 5_400_000, 129_600_000,
  ])
  for (const text of ['', '2', '-1h', '2x', '0s']) expect(() => readDuration(text)).toThrow('length of time')
})

test('host names', () => {
  expect(
    ['a.pi.example.org', 'a.b.pi.example.org', 'pi.example.org', 'a.localhost', '-a.localhost'].map((name) =>
      appOfHost(name, 'pi.example.org'),
    ),
  ).toEqual(['a', undefined, undefined, 'a', undefined])
})

test.each([
  ['NOSE_HTTP_PORT', 'eighty'],
  ['NOSE_HTTPS_PORT', '70000'],
  ['NOSE_HOST', 'https://pi.local'],
  ['NOSE_RELAY', 'example.org'],
])('a bad %s is named', (name, value) =>
  expect(() => readConfig({ [name]: value })).toThrow(`${name} is "${value}"`),
)

test('a stored file of a later format is refused, and not misread', async () => {
  const folder = scratch({ 'a.json': '{"version": 2}' })
  await expect(new StoredFile(`${folder}/a.json`).read()).rejects.toThrow('format version 2')
})

test('imports point one way', () => {
  expect(isAllowed('services/gateway/client/a.ts', '../../../grammar/parse')).toBe(true)
  for (const [file, specifier] of [
    ['services/gateway/a.ts', '../shrimp/b'],
    ['shared/a.ts', '../services/shrimp/b'],
    ['bin/a.ts', '../ops/b'],
  ])
    expect(isAllowed(file, specifier)).toBe(false)
})

test('the lockfile check notices a missing arm64 build', () => {
  const lockfile = readFileSync(`${INSTALL_DIR}/bun.lock`, 'utf8')
  expect(lackingArm64(lockfile)).toEqual([])
  expect(lackingArm64(lockfile.replace(/^ +"@oven\/bun-linux-aarch64.*\n/gm, ''))).toEqual(['bun'])
})

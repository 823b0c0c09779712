// The readers of .env files, host names, settings and stored files.

import { expect, test } from 'bun:test'
import * as fc from 'fast-check'
import { StoredFile } from '../../shared/base/files'
import { readConfig } from '../../shared/config/config'
import { appOfHost } from '../../shared/config/names'
import { parseDotEnv } from '../../shared/projects/environment'
import { anyText, holds } from '../support/property'
import { scratch } from '../support/scratch'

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

// The editor's side of the shrimp service: its language servers, and the limits of listing and searching.

import { expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import * as fc from 'fast-check'
import { Checkers, MAX_CHECKERS } from '../../../services/shrimp/editor/checkers'
import { searchFolder } from '../../../services/shrimp/editor/search'
import { projectDir } from '../../../shared/config/paths'
import { MAX_OWN_FILES, ownFiles } from '../../../shared/projects/own-files'
import { Checker } from '../../../shared/projects/typescript/checker'
import { MAX_MATCHES, matchesIn } from '../../../shared/protocol/editor'
import { placesIn, withShortPlaces } from '../../../shared/protocol/places'
import { readForEditing, saveEdited } from '../../../shared/text/editing'
import { languageServersOf } from '../../support/editor'
import { anyText, holds } from '../../support/property'
import { scratch, writeFiles } from '../../support/scratch'
import { eventually, until } from '../../support/wait'

const running = (count) => eventually(() => expect(languageServersOf(process.pid)).toHaveLength(count))

function question(project, method, text, params = {}) {
  const path = `${projectDir(project)}/a.ts`
  return [project, { method: `textDocument/${method}`, path, params, documents: { [path]: text } }]
}

test('a language server follows the disk and the settings, and offers only what a project can import', async () => {
  const folder = writeFiles(projectDir('one'), { 'a.ts': '' })
  const checkers = new Checkers()
  const codes = async () =>
    (await checkers.ask(...question('one', 'diagnostic', "import { b } from './b'\nb.length"))).map(
      ({ code }) => code,
    )
  expect(await codes()).toEqual([2307])
  writeFiles(folder, { 'b.ts': 'export let b: string | undefined' })
  expect(await codes()).toEqual([18048])

  async function imports(word) {
    const position = { line: 0, character: word.length }
    const { items } = await checkers.ask(...question('one', 'completion', word, { position }))
    return items.filter(({ label }) => label === word).map(({ labelDetails }) => labelDetails.description)
  }
  for (const [word, from] of Object.entries({
    Hono: ['hono'],
    getCookie: ['hono/cookie'],
    upgradeWebSocket: ['hono/bun'],
    dataPath: ['@/project'],
    Database: ['bun:sqlite'],
    claimState: [],
  }))
    expect(await imports(word)).toEqual(from)

  writeFiles(folder, { 'tsconfig.json': '{ "compilerOptions": { "strict": false } }' })
  expect(await codes()).toEqual([])
  checkers.stop('one')
  await running(0)
})

test('only so many run at once, and each exits when it is idle or too large', async () => {
  const checkers = new Checkers(500)
  const asked = Array.from({ length: MAX_CHECKERS + 1 }, (_, i) => {
    writeFiles(projectDir(`many-${i}`), { 'a.ts': '' })
    return checkers.ask(...question(`many-${i}`, 'formatting', '')).catch(({ message }) => message)
  })
  expect(await asked[0]).toBe('TypeScript was stopped')
  await running(0)

  const checker = new Checker(scratch(), 1_000_000)
  expect((await until(() => checker.connection.ended)).message).toMatch(/more than its 1(\.0)? MB of memory/)
  await running(0)
})

test('a list of files and a search say when they are cut', async () => {
  const folder = scratch({
    'a.txt': 'x\n'.repeat(MAX_MATCHES + 1),
    'b.bin': 'y\0\0\0',
    'c.txt': Buffer.from('café', 'latin1'),
  })
  const search = (text) => searchFolder(folder, text, new AbortController().signal)
  expect(await search('x')).toMatchObject({ items: { length: MAX_MATCHES }, isCut: true })
  expect([(await search('y')).items, (await search('fé')).items]).toEqual([
    [],
    [{ path: `${folder}/c.txt`, line: 1, column: 3, text: 'café' }],
  ])
  const many = scratch(Object.fromEntries(Array.from({ length: MAX_OWN_FILES + 1 }, (_, i) => [i, ''])))
  expect(ownFiles(many)).toMatchObject({ items: { length: MAX_OWN_FILES }, isCut: true })
})

test('a search takes any text literally', () =>
  holds(
    fc.property(
      anyText.filter((text) => text !== '' && !text.includes('\n')),
      (text) => {
        expect(matchesIn('f', `\n${text}`, text)).toMatchObject([{ line: 2, column: 1 }])
      },
    ),
  ))

test.each([
  ['at f (/nose/a/my file (1).ts:3:7)', 'at f (~/a/my file (1).ts:3:7)', [['/nose/a/my file (1).ts', 3, 7]]],
  ['at file:///nose/a/b.js:3', 'at ~/a/b.js:3', [['/nose/a/b.js', 3, undefined]]],
  ['File "/nose/a/b.py", line 4, in f', 'File "~/a/b.py", line 4, in f', [['/nose/a/b.py', 4, undefined]]],
  ['/nose/a/b.ts(2,5): error', '~/a/b.ts(2,5): error', [['/nose/a/b.ts', 2, 5]]],
  ['/nose/a.txt or /nose/a/b.ts:1', '/nose/a.txt or ~/a/b.ts:1', [['/nose/a/b.ts', 1, undefined]]],
  ['/other/nose/a/b.ts:1 /nose2/b.ts:1', '/other/nose/a/b.ts:1 /nose2/b.ts:1', []],
])('the places in %s', (text, short, places) => {
  expect(withShortPlaces(text, '/nose')).toBe(short)
  for (const form of [text, short])
    expect(placesIn(form, '/nose').map(({ path, line, column }) => [path, line, column])).toEqual(places)
})

test.each([
  ['UTF-8 with a stray byte', 'caf\xc3\xa9\r\ncaf\xe9\r\ncaf\xc3\xa9 \xc3\xa0 \xc3\xbc\r\n', 'not UTF-8'],
  ['a byte-order mark, then Latin-1', '\xef\xbb\xbfa\ncaf\xe9\n', 'not UTF-8'],
  ['Shift JIS', '\x93\xfa\x96\x7b\n', 'Windows-1252'],
])('%s: a save keeps the bytes of the other lines, and the editor is told', async (_, bytes, warning) => {
  const folder = scratch()
  writeFiles(folder, { a: Buffer.from(bytes, 'latin1') })
  const { text, caveat } = await readForEditing(`${folder}/a`)
  await saveEdited(`${folder}/a`, `${text}new`)
  expect([readFileSync(`${folder}/a`, 'latin1'), caveat]).toEqual([
    `${bytes}new`,
    expect.stringContaining(warning),
  ])
})

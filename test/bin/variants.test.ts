// The same data, saved as other programs save it.

import { expect, test } from 'bun:test'
import * as fc from 'fast-check'
import { encode } from '../../shared/base/decode'
import { literal } from '../../shared/values/print'
import { anyText, holds } from '../support/property'
import { scratch } from '../support/scratch'
import { evaluate, valueFrom } from '../support/shrimp'

const TABLE = [
  { item: 'Käse', price: 3.5 },
  { item: 'Crème €', price: 12 },
]
const FILES = [
  ['a.csv', 'item,price\nKäse,3.5\nCrème €,12\n', TABLE],
  ['semicolons.csv', 'item;price\nKäse;3,5\n\nCrème €;12\n;\n', TABLE],
  ['excel.CSV', 'sep=;\nitem;price\nKäse;3,5\nCrème €;12', TABLE],
  ['a.tsv', 'item\tprice\nKäse\t3.5\nCrème €\t12\n', TABLE],
  ['a.json', `${JSON.stringify(TABLE, null, 2)}\n`, TABLE],
  ['a.jsonl', `${TABLE.map((row) => JSON.stringify(row)).join('\n')}\n`, TABLE],
  ['a.yml', '- item: Käse\n  price: 3.5\n- item: Crème €\n  price: 12\n', TABLE],
  ['a.toml', 'item = "Käse"\nprice = 3.5\n', TABLE[0]],
]
const ENCODINGS = [
  ['utf-8', 0],
  ['utf-8', 3],
  ['utf-16le', 2],
  ['utf-16be', 2],
  ['utf-16le', 0],
  ['utf-32le', 4],
  ['windows-1252', 0],
]

for (const [encoding, mark] of ENCODINGS) {
  test.each(['\n', '\r\n', '\r'])(
    `${encoding}${mark ? ' with a mark' : ''}, and %j for line ends`,
    async (end) => {
      const saved = (text) => encode(text.replaceAll('\n', end), { encoding, mark })
      for (const [name, text, value] of FILES)
        expect([name, await valueFrom(`open ${name}`, { files: { [name]: saved(text) } })]).toEqual([
          name,
          value,
        ])
      const files = { 'a.txt': saved('één\ntwee €\ndrie\n') }
      expect(await valueFrom('[(head a.txt 1) (tail a.txt 2) (grep € a.txt)]', { files })).toEqual([
        ['één'],
        ['twee €', 'drie'],
        ['twee €'],
      ])
    },
  )
}

const folder = scratch()

test('text in a table comes back from CSV and TSV unchanged', () =>
  holds(
    fc.asyncProperty(
      fc.array(fc.tuple(anyText, anyText), { minLength: 1, maxLength: 4 }),
      fc.constantFrom('csv', 'tsv'),
      async (pairs, format) => {
        const rows = pairs.map(([a, b], i) => ({ id: `r${i}`, a, b }))
        expect(
          await valueFrom(`${literal(rows)} | to ${format} | from ${format} raw=true`, { folder }),
        ).toEqual(rows)
      },
    ),
  ))

test('any value comes back from JSON and YAML unchanged', () =>
  holds(
    fc.asyncProperty(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom('json', 'yaml'),
      async (value, format) => {
        const plain = JSON.parse(JSON.stringify([value]))
        expect(await valueFrom(`${literal(plain)} | to ${format} | from ${format}`, { folder })).toEqual(
          plain,
        )
      },
    ),
  ))

test('a row far down a CSV file counts as much as the first', async () => {
  const top = `${'\n'.repeat(70_000)}a,b\n${'1.50,2\n'.repeat(30_000)}`
  const ends = (last) =>
    valueFrom('t = open t.csv; [(first t) (last t) (length t)]', { files: { 't.csv': top + last } })
  expect(await ends('007,3,more\n')).toEqual([
    { a: '1.50', b: 2, 'column-3': null },
    { a: '007', b: 3, 'column-3': 'more' },
    30_001,
  ])
  expect(await ends('a,b\n4,5\n')).toEqual([{ a: 1.5, b: 2 }, { a: 4, b: 5 }, 30_001])
})

test('a code page that cannot be told is asked for, and stray bytes keep their letters', async () => {
  const files = {
    'ru.csv': Buffer.from('name\n\xc8\xf0\xe8\xed\xe0\n', 'latin1'),
    'fi.txt': Buffer.from('h\xe4\xe4y\xf6 \x97\x97\x97\x97\x97\x97\x97', 'latin1'),
    'mixed.txt': Buffer.concat([Buffer.from('één café '), Buffer.from('Zo\xeb', 'latin1')]),
  }
  expect((await evaluate('open ru.csv', { files })).error).toContain('encoding=')
  expect((await evaluate('open ru.csv encoding=klingon', { files })).error).toContain('no encoding "klingon"')
  expect((await evaluate('open ru.csv encoding=utf-8', { files })).error).toContain('is not in utf-8')
  expect(
    await valueFrom('[(open ru.csv encoding=windows-1251) (open fi.txt) (open mixed.txt)]', { files }),
  ).toEqual([[{ name: 'Ирина' }], 'hääyö ———————', 'één café Zoë'])
})

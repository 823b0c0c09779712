// The same data, saved as other programs save it.

import { expect, test } from 'bun:test'
import * as fc from 'fast-check'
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
// Not the product's own encoder, which could share a mistake with its decoder.
const ENCODINGS = {
  'utf-8': (text) => Buffer.from(text),
  'utf-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'utf-16le': (text) => Buffer.from(text, 'utf16le'),
  'utf-16le with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'utf-16be with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'utf-32le with a mark': (text) =>
    Buffer.from(Uint32Array.from(`\ufeff${text}`, (char) => char.codePointAt(0)).buffer),
  'windows-1252': (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1'),
}

for (const [encoding, encode] of Object.entries(ENCODINGS)) {
  test.each(['\n', '\r\n', '\r'])(`${encoding}, and %j for line ends`, async (end) => {
    const saved = (text) => encode(text.replaceAll('\n', end))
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
  })
}

const folder = scratch()

const tableOf = (names) =>
  fc.array(fc.record(Object.fromEntries(names.map((name) => [name, anyText])), { noNullPrototype: true }), {
    minLength: 1,
    maxLength: 4,
  })

// No column is sure to be filled in, since a row number in each row would hide a reader that drops rows.
test('text in a table comes back from CSV and TSV unchanged', () =>
  holds(
    fc.asyncProperty(
      fc.constantFrom(['a'], ['a', 'b'], ['a', 'b', 'c']).chain(tableOf),
      fc.constantFrom('csv', 'tsv'),
      async (rows, format) => {
        expect(
          await valueFrom(`${literal(rows)} | to ${format} | from ${format} raw=true`, { folder }),
        ).toEqual(rows)
      },
    ),
  ))

test.each([
  [[{ a: 'x' }, { a: '' }, { a: 'y' }]],
  [
    [
      { a: '', b: '' },
      { a: 'x', b: 'y' },
    ],
  ],
])('a row of empty cells comes back from CSV: %j', async (rows) => {
  expect(await valueFrom(`${literal(rows)} | to csv | from csv raw=true`, { folder })).toEqual(rows)
})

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

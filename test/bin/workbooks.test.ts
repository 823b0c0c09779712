// Spreadsheets and databases.

import { Database } from 'bun:sqlite'
import { expect, test } from 'bun:test'
import { strToU8, unzipSync, zipSync } from 'fflate'
import writeWorkbook from 'write-excel-file/node'
import { MAX_UNPACKED_BYTES } from '../../shared/formats/xlsx/archive'
import { readSheets } from '../../shared/formats/xlsx/read'
import { scratch } from '../support/scratch'
import { evaluate, valueFrom } from '../support/shrimp'

const TABLE =
  "[[id=1 zip='10001' note='=A1 & <b>' day=2026-01-05 v=2.5] [id=2 zip='02134' note=' é ' day=nil v=-3]]"

test.each([
  'save a.xlsx; open a.xlsx',
  'save a.db; open a.db | get a',
  'save a.db table=t; open a.db table=t',
])('a table comes back from %s', async (code) =>
  expect(await valueFrom(`${TABLE} | ${code}`)).toEqual(await valueFrom(TABLE)),
)

test('sheets are added, chosen, replaced and made longer', async () => {
  const folder = scratch()
  const run = (code) => evaluate(code, { folder })
  await run(
    '[[a=1]] | save b.xlsx; [[b=true]] | save b.xlsx sheet=Two; [[b=false]] | save -a b.xlsx sheet=Two',
  )
  expect(await run('open b.xlsx')).toMatchObject({
    value: [{ a: 1 }],
    notices: [expect.stringContaining('Sheet1, Two')],
  })
  expect((await run('open b.xlsx sheet=2 | get b')).value).toEqual([true, false])
  expect((await run('open b.xlsx sheet=Tow')).error).toContain('Sheet1, Two')
  expect((await run('[[a=2]] | save b.xlsx')).error).toContain('force=true')
  expect(
    (
      await run(
        'open b.xlsx sheet=two | set b 3 | save -f b.xlsx; [(open b.xlsx) (open b.xlsx sheet=two | get b)]',
      )
    ).value,
  ).toEqual([[{ a: 1 }], [3, 3]])
})

test('a sheet is laid out as freely as a CSV file', async () => {
  const rows = [
    [null, 'Sales'],
    [],
    [null, 'town', 'n'],
    [null, 'a', 10],
    [null, 'b', 'n/a'],
    [null, 'c', '1,200'],
    [null, 'Total', 1210],
  ]
  const files = { 'a.xlsx': await writeWorkbook(rows).toBuffer() }
  expect(await valueFrom('open a.xlsx | map values', { files })).toEqual([
    ['a', 10],
    ['b', null],
    ['c', 1200],
  ])
})

test('a spreadsheet that is too large, damaged or has formulas to lose is refused', async () => {
  const parts = unzipSync(await writeWorkbook([['a'], [1]]).toBuffer())
  const sheet = 'xl/worksheets/sheet1.xml'
  const edited = (old, text) =>
    Buffer.from(
      zipSync({ ...parts, [sheet]: strToU8(Buffer.from(parts[sheet]).toString().replace(old, text)) }),
    )
  const large = Buffer.from(
    zipSync({ ...parts, [sheet]: strToU8(Array.from({ length: 100_000 }, (_, i) => i * i).join()) }),
  )
  large.writeUInt32LE(MAX_UNPACKED_BYTES + 1, large.lastIndexOf(sheet) - 22)
  const files = {
    'large.xlsx': large,
    'far.xlsx': edited('r="A2"', 'r="XFD1048576"'),
    'cut.xlsx': large.subarray(0, 300),
    'sum.xlsx': edited('<v>1', '<f>0+1</f><v>1'),
  }
  const errorOf = async (code) => (await evaluate(code, { files })).error
  expect(await errorOf('open large.xlsx')).toContain('150 MB once unpacked')
  expect(await errorOf('open far.xlsx')).toContain('20,000,000 cells')
  expect(await errorOf('open cut.xlsx')).toContain('cannot be read as a spreadsheet')
  expect(await errorOf('[[a=1]] | save sum.xlsx sheet=New')).toContain('has formulas')
})

test('sql binds values, runs several statements as one, and loses no column or digit', async () => {
  const folder = scratch()
  const sql = (rest) => evaluate(`sql ${rest} file=a.db`, { folder })
  expect((await sql("'select 1'")).error).toContain('No such file')
  await sql(`"create table t (id integer primary key, name); insert into t values (9007199254740993, 'a;b')"`)
  expect((await sql(`'insert into t values (?, ?)' 1 "O'Hara"`)).value).toEqual({ changed: 1 })
  expect((await sql("'select * from t'")).raw).toEqual([
    { id: 1, name: "O'Hara" },
    { id: 9007199254740993n, name: 'a;b' },
  ])
  expect((await sql("'delete from t; select nope'")).error).toContain('no such column: nope')
  expect((await sql("'select count(*) n, 5 n from t;'")).value).toEqual([{ n: 2, 'n-2': 5 }])
  expect((await sql("'select ?'")).error).toContain('1 placeholder')
})

test.each(['WAL', 'DELETE'])(
  'save waits for an app, and keeps its schema and its connection (%s)',
  async (mode) => {
    const folder = scratch()
    using app = new Database(`${folder}/notes.db`)
    app.run(
      `PRAGMA journal_mode = ${mode}; CREATE TABLE notes (id INTEGER PRIMARY KEY, text TEXT NOT NULL, b BLOB DEFAULT x'01ff')`,
    )
    app.run("BEGIN IMMEDIATE; INSERT INTO notes (text) VALUES ('app')")
    const saving = evaluate('[[text=mine]] | save -a notes.db', { folder })
    setTimeout(() => app.run('COMMIT'), 100)
    expect((await saving).error).toBeUndefined()
    const texts = () => app.query('SELECT id, text, hex(b) FROM notes').values()
    expect(texts()).toEqual([
      [1, 'app', '01FF'],
      [2, 'mine', '01FF'],
    ])

    expect((await evaluate('[[text=x]] | save notes.db', { folder })).error).toContain('force=true')
    expect((await evaluate('[[text=nil]] | save -f notes.db', { folder })).error).toContain('NOT NULL')
    await valueFrom('open notes.db table=notes | where id = 2 | set text new | save -f notes.db', { folder })
    expect(texts()).toEqual([[2, 'new', '01FF']])
  },
)

test("sql's default is the project's one database", async () => {
  const folder = scratch({ 'state.db': '' })
  process.env.NOSE_DATA = folder
  try {
    await valueFrom('[[a=1]] | save app.db', { folder })
    expect(await valueFrom("sql 'select a from app'")).toEqual([{ a: 1 }])
    await valueFrom('[[a=1]] | save other.db', { folder })
    expect((await evaluate("sql 'select 1'")).error).toContain('app.db, other.db')
  } finally {
    delete process.env.NOSE_DATA
  }
})

test.each([
  ['open a.xlsx | reverse | save -f a.xlsx', 'Sales,|,|town,n|b,2|a,1|Total,3'],
  ['open a.xlsx | select n town | save -f a.xlsx', 'Sales,|,|n,town|1,a|2,b|3,Total'],
  ['[[n=0 town=c]] | save -a a.xlsx', 'Sales,|,|town,n|a,1|b,2|c,0|Total,3'],
  ['[[x=1]] | save -f a.xlsx', 'x|1'],
])('%s keeps the rows around a table that stays', async (code, cells) => {
  const rows = [['Sales'], [], ['town', 'n'], ['a', 1], ['b', 2], ['Total', 3]]
  const folder = scratch({ 'a.xlsx': await writeWorkbook(rows).toBuffer() })
  await valueFrom(code, { folder })
  expect((await readSheets(`${folder}/a.xlsx`)).sheets[0].data.join('|')).toBe(cells)
})

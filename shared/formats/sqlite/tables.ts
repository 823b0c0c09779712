// Whole tables, for `open` and `save`.

import type { Database } from 'bun:sqlite'
import { didYouMean } from '../../base/nearest'
import { Problem } from '../../base/problem'
import { columnsOf, fieldOf, makeRow, type Row, type Value } from '../../values/value'
import { checkColumns } from '../table/rows'
import { bindable, query, quoteName, withDatabase } from './connection'

const namesFrom = (db: Database, sql: string, ...values: Value[]): string[] =>
  query(db, sql, values)!.map(({ name }) => String(name))

const tablesOf = (db: Database): string[] =>
  namesFrom(
    db,
    "SELECT name FROM pragma_table_list WHERE schema = 'main' AND type != 'shadow' AND name NOT GLOB 'sqlite_*' ORDER BY name",
  )

const findTable = (db: Database, name: string): string | undefined =>
  tablesOf(db).find((table) => table.toLowerCase() === name.toLowerCase())

/** One table, or a record of them all, as they were at one moment. */
export const readDatabase = (path: string, table?: string): Promise<Value> =>
  withDatabase(path, false, (db) => {
    db.run('BEGIN')
    const names = tablesOf(db)
    const read = (name: string): Row[] => query(db, `SELECT * FROM ${quoteName(name)}`)!
    if (table === undefined) return makeRow(names.map((name) => [name, read(name)]))
    if (findTable(db, table)) return read(table)
    throw new Problem(
      `${path} has no table "${table}". Its tables are: ${names.join(', ')}`,
      didYouMean(table, names),
    )
  })

/** A column of mixed values gets no type, since SQLite would convert them to it. */
function typeOf(rows: Row[], name: string): string {
  const values = rows.map((row) => fieldOf(row, name) ?? null).filter((value) => value !== null)
  if (values.length === 0) return ''
  if (values.every((value) => typeof value === 'string')) return 'TEXT'
  if (values.every((value) => typeof value === 'boolean' || Number.isSafeInteger(value))) return 'INTEGER'
  return values.every((value) => typeof value === 'number') ? 'REAL' : ''
}

/** Whether `save` could have made the table, so that making it anew loses no key, index, default or trigger. */
function isPlain(db: Database, table: string): boolean {
  const parts = query(db, 'SELECT sql FROM sqlite_schema WHERE tbl_name = ?', [table])!
  return (
    parts.length === 1 &&
    /^CREATE TABLE _ \((?:_ (?:TEXT|INTEGER|REAL|),? ?)+\)$/.test(
      String(parts[0]!.sql).replace(/(?:"[^"]*")+/g, '_'),
    )
  )
}

export type TableSaving = { force: boolean; append: boolean }

function saveTable(
  db: Database,
  path: string,
  table: string,
  rows: Row[],
  { force, append }: TableSaving,
): void {
  const target = quoteName(table)
  const names = columnsOf(rows)
  let old = findTable(db, table)
  if (old && !force && !append)
    throw new Problem(
      `${path} has a table ${old} already`,
      'To replace its rows, add force=true. To add to them, append=true. For another table, table=NAME.',
    )
  if (old && !append && names.length > 0 && isPlain(db, old)) {
    db.run(`DROP TABLE ${target}`)
    old = undefined
  }
  if (!old && names.length === 0)
    throw new Problem('A new table needs at least one row, to give it its columns')
  if (!old)
    db.run(
      `CREATE TABLE ${target} (${names.map((name) => `${quoteName(name)} ${typeOf(rows, name)}`).join(', ')})`,
    )
  else if (!append) db.run(`DELETE FROM ${target}`)

  const columns = query(db, 'SELECT name, type, hidden FROM pragma_table_xinfo(?)', [table])!
  checkColumns(
    rows,
    columns.map(({ name }) => String(name)),
  )
  const named = (test: (column: Row) => boolean): Set<Value> =>
    new Set(columns.filter(test).map(({ name }) => name!))
  const [blobs, computed] = [
    named(({ type }) => /blob/i.test(String(type))),
    named(({ hidden }) => hidden !== 0),
  ]
  const isByte = (item: Value): boolean => typeof item === 'number' && item === (item & 255)
  for (const row of rows) {
    // A column that a row lacks gets its default.
    const own = Object.keys(row).filter((name) => !computed.has(name))
    const values = own.map((name) => {
      const value = row[name]!
      return blobs.has(name) && Array.isArray(value) && value.every(isByte)
        ? Uint8Array.from(value as number[])
        : bindable(value)
    })
    db.query(
      `INSERT INTO ${target} ${own.length ? `(${own.map(quoteName)}) VALUES (${own.map(() => '?')})` : 'DEFAULT VALUES'}`,
    ).run(...values)
  }
}

export const saveTables = (
  path: string,
  tables: [name: string, rows: Row[]][],
  saving: TableSaving,
): Promise<void> =>
  withDatabase(path, true, (db) => {
    db.run('BEGIN IMMEDIATE')
    for (const [name, rows] of tables) saveTable(db, path, name, rows, saving)
    db.run('COMMIT')
  })

// A database is opened for one piece of work, in one transaction, and never replaced as a file,
// so that an app which has it open sees all of a change or none.

import { Database, SQLiteError, type SQLQueryBindings } from 'bun:sqlite'
import { errorCode, Problem } from '../../base/problem'
import { tasks } from '../../shell/task'
import { toJson } from '../../values/convert'
import { plural } from '../../values/print'
import { narrow, type Row, rowMaker, type Value } from '../../values/value'
import { namesFor } from '../table/cells'

/** How long to wait for another writer. It is waited out in steps, so that Ctrl-C is noticed. */
const MAX_WAIT_MS = 10_000
const STEP_MS = 50
/** A result this large takes about half of a runner's memory. */
const MAX_RESULT_CELLS = 10_000_000

export async function withDatabase<T>(path: string, create: boolean, work: (db: Database) => T): Promise<T> {
  for (const deadline = Date.now() + MAX_WAIT_MS; ; await Bun.sleep(1)) {
    tasks.getStore()?.signal.throwIfAborted()
    try {
      // Closing rolls back whatever was not committed, so the work can be tried again.
      using db = new Database(path, { readwrite: true, create, safeIntegers: true })
      db.run(`PRAGMA busy_timeout = ${STEP_MS}`)
      return work(db)
    } catch (error) {
      if (!(error instanceof SQLiteError)) throw error
      if (!errorCode(error)?.startsWith('SQLITE_BUSY')) throw new Problem(`${path}: ${error.message}`)
      if (Date.now() > deadline)
        throw new Problem(
          `${path} has been locked by another program for ${MAX_WAIT_MS / 1000} s`,
          'Nothing was changed. Try again.',
        )
    }
  }
}

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`

export function bindable(value: Value): SQLQueryBindings {
  if (typeof value === 'number' && Number.isSafeInteger(value)) return BigInt(value)
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value) return String(value)
  return value !== null && (typeof value === 'object' || typeof value === 'function') ? toJson(value) : value
}

/** A blob is a list of its bytes. */
const valueFrom = (cell: unknown): Value =>
  typeof cell === 'bigint'
    ? narrow(cell)
    : cell instanceof Uint8Array
      ? [...cell]
      : cell === Infinity || cell === -Infinity
        ? null
        : (cell as Value)

/** Undefined for a statement that gives no table. */
export function query(db: Database, sql: string, values: Value[] = []): Row[] | undefined {
  using statement = db.prepare<Record<string, unknown>, SQLQueryBindings[]>(sql)
  if (statement.paramsCount !== values.length)
    throw new Problem(
      `The query has ${plural(statement.paramsCount, 'placeholder')}, but got ${plural(values.length, 'value')}`,
      "Write a ? for each, as in: sql 'select * from notes where id = ?' 7",
    )
  const bound = values.map(bindable)
  const names = statement.columnNames
  if (names.length === 0) return void statement.run(...bound)
  const make = rowMaker(namesFor(names))
  // Rows that come one at a time are records, which would lose one of two columns with the same name.
  if (new Set(names).size < names.length) {
    using limited = /^\s*(?:select|with|values)\b/i.test(sql)
      ? db.prepare(`SELECT * FROM (${sql}\n) LIMIT ${Math.ceil(MAX_RESULT_CELLS / names.length) + 1}`)
      : undefined
    const found = (limited ?? statement).values(...bound)
    if (found.length * names.length > MAX_RESULT_CELLS) throw tooLarge()
    return found.map((cells) => make(cells.map(valueFrom)))
  }
  const rows: Row[] = []
  for (const row of statement.iterate(...bound))
    if (rows.push(make(names.map((name) => valueFrom(row[name])))) * names.length > MAX_RESULT_CELLS)
      throw tooLarge()
  return rows
}

const tooLarge = (): Problem =>
  new Problem(
    `The result is too large: the limit is ${plural(MAX_RESULT_CELLS, 'cell')}`,
    'Ask for less with sql, using where or limit.',
  )

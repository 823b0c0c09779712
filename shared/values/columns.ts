import { didYouMean } from '../base/nearest'
import { Problem } from '../base/problem'
import { unitsOf, withUnits } from './marks'
import { cellOf } from './paths'
import { describe, shorten } from './print'
import { Stream } from './stream'
import { type Input, isOneRow, itemsOf } from './text'
import { columnsOf, type Eventually, type Fn, isRow, type Row, rowMaker, type Value } from './value'

/** Throws unless the value is a record. */
export function checkRow(value: Value): Row {
  if (!isRow(value)) throw new Problem(`Expected a record, but got ${describe(value)}`)
  return value
}

/** The error to throw for a missing column. It lists those that the rows have. */
export function noSuchColumn(name: string, rows: Value[]): Problem {
  // For a path, list what there is at the last step that exists.
  let prefix = name
  do prefix = prefix.slice(0, Math.max(0, prefix.lastIndexOf('.')))
  while (prefix && !rows.some((row) => isRow(cellOf(row, prefix))))
  const columns = prefix
    ? columnsOf(rows.map((row) => cellOf(row, prefix) ?? null)).map((inner) => `${prefix}.${inner}`)
    : columnsOf(rows)
  if (!rows.some(isRow))
    return new Problem(
      `There is no column "${name}": the first item is ${describe(rows[0] ?? null)}, not a record`,
    )
  return new Problem(
    `There is no column "${name}". The columns are: ${shorten(columns.join(', '), 300)}`,
    didYouMean(name, columns),
  )
}

/** The most rows that are buffered while looking for a column, so that the search ends on an endless stream. */
const MAX_LOOKAHEAD = 1_000_000

/**
 * Checks that some row has each column, reading no further than it must.
 * An entry that is a list is satisfied by any one of its names.
 */
export async function needColumns(rows: Stream, wanted: readonly (string | string[])[]): Promise<Stream> {
  let missing = wanted.map((names) => [names].flat())
  if (missing.length === 0) return rows
  let looked = 0
  const [seen, whole] = await rows.peek((row) => {
    missing = missing.filter(
      (names) => !(isRow(row) && names.some((name) => cellOf(row, name) !== undefined)),
    )
    return missing.length === 0 || ++looked >= MAX_LOOKAHEAD
  })
  if (missing[0] && seen.length > 0) throw noSuchColumn(missing[0][0]!, seen)
  return whole
}

/** Makes a function that copies these columns of a row, in this order. A missing one is nil. */
export function pickColumns(columns: readonly string[]): (row: Row) => Row {
  const make = rowMaker(columns)
  return (row) => withUnits(make(columns.map((name) => cellOf(row, name) ?? null)), unitsOf(row))
}

/** Changes one record, or each row of a table, after checking that these columns are there. */
export async function mapRows(
  rows: Input,
  columns: readonly string[],
  change: (row: Row) => Eventually<Row>,
): Promise<Input> {
  const checked = await needColumns(itemsOf(rows), columns)
  return isOneRow(rows) ? change(rows) : checked.map((item) => change(checkRow(item)))
}

/** For each column or function, what it gives for every item. */
export async function keysOf(items: Value[], by: readonly (string | Fn)[]): Promise<Value[][]> {
  const keys: Value[][] = []
  for (const key of by) {
    if (typeof key === 'function') keys.push(await Stream.of(items).map(key).toList())
    else if (items.length > 0 && items.every((item) => cellOf(item, key) === undefined))
      throw noSuchColumn(key, items)
    else keys.push(items.map((item) => cellOf(item, key) ?? null))
  }
  return keys
}

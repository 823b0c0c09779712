import { didYouMean } from '../base/nearest'
import { Problem } from '../base/problem'
import { unitsOf, withUnits } from './marks'
import { describe, shorten } from './print'
import type { Stream } from './stream'
import { columnsOf, fieldOf, isRow, makeRow, type Row, rowMaker, type Value } from './value'

/** Throws unless the value is a record. */
export function checkRow(value: Value): Row {
  if (!isRow(value)) throw new Problem(`Expected a record, but got ${describe(value)}`)
  return value
}

/** The error to throw for a missing column. It lists those that the rows have. */
export function noSuchColumn(name: string, rows: Value[]): Problem {
  const columns = columnsOf(rows)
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
    missing = missing.filter((names) => !(isRow(row) && names.some((name) => Object.hasOwn(row, name))))
    return missing.length === 0 || ++looked >= MAX_LOOKAHEAD
  })
  if (missing[0] && seen.length > 0) throw noSuchColumn(missing[0][0]!, seen)
  return whole
}

/** Makes a function that copies these columns of a row, in this order. A missing one is nil. */
export function pickColumns(columns: readonly string[]): (row: Row) => Row {
  const make = rowMaker(columns)
  return (row) => withUnits(make(columns.map((name) => fieldOf(row, name) ?? null)), unitsOf(row))
}

/** A copy of a row, with one column added or changed. */
export function withColumn(row: Row, column: string, value: Value): Row {
  const { [column]: _, ...units } = unitsOf(row) ?? {}
  return withUnits(makeRow([...Object.entries(row), [column, value]]), unitsOf(row) && units)
}

import { Problem } from '../../base/problem'
import { describe } from '../../values/print'
import { columnsOf, isRow, type Row, type Value } from '../../values/value'

/** A value as the table that `holder` needs: a record is one row, and plain items are the column `value`. */
export function rowsIn(value: Value, holder: string): Row[] {
  const rows = Array.isArray(value) ? value : [value]
  if (rows.every(isRow)) return rows
  if (Array.isArray(value) && !rows.some(isRow)) return rows.map((item) => ({ value: item }))
  throw new Problem(`${holder} holds a table, but got ${describe(rows.find((row) => !isRow(row)) ?? null)}`)
}

/** Throws if rows to be appended have a column that the table lacks. */
export function checkColumns(rows: Row[], names: string[]): void {
  const extra = columnsOf(rows).find((name) => !names.includes(name))
  if (extra !== undefined)
    throw new Problem(`The table has no column "${extra}". Its columns are: ${names.join(', ')}`)
}

import { fieldOf, makeRow } from '../../values/value'
import type { Format, Reading } from '../format'
import { rowsOf } from '../table/columns'
import { checkColumns, rowsIn } from '../table/rows'
import { type Csv, readCsv } from './read'
import { writeCsv } from './write'

export function separatedBy(separator: string): Format {
  /** What reading leaves out was told when the file was opened. */
  const readAgain = (old: string, reading: Reading): Promise<Csv> =>
    readCsv(old, separator, { ...reading, tell: () => {} })

  return {
    async read(text, reading) {
      const { columns, body } = await readCsv(text, separator, reading)
      return rowsOf(columns, body.length)
    },
    write: (value) => writeCsv(value, separator),
    async update(old, value, reading) {
      const { updateCsv } = await import('./update')
      return updateCsv(await readAgain(old, reading), rowsIn(value, 'CSV'), reading)
    },
    async append(old, value, reading) {
      const { updateCsv } = await import('./update')
      const csv = await readAgain(old, reading)
      const rows = rowsIn(value, 'CSV')
      if (csv.names.length === 0) return old + writeCsv(value, separator)
      checkColumns(rows, csv.names)
      const more = rows.map((row) => makeRow(csv.names.map((name) => [name, fieldOf(row, name) ?? null])))
      const text = (await updateCsv(csv, (await rowsOf(csv.columns, csv.body.length)).concat(more), reading))!
      // So that whatever is appended next starts a row of its own.
      return /[\r\n]$/.test(text) ? text : text + csv.grid.lineEnd
    },
  }
}

import Papa from 'papaparse'
import { Problem } from '../base/problem'
import { toJson } from '../values/convert'
import { pauseIfDue } from '../values/pace'
import { describe } from '../values/print'
import { columnsOf, fieldOf, isRow, type Row, rowMaker, type Value } from '../values/value'
import { guard, unguard } from './csv-formulas'
import { type Layout, readLayout } from './csv-layout'
import { type ColumnPlan, type DecimalMark, Survey } from './csv-survey'
import type { Format } from './format'

function cellValue(cell: string | undefined, mark: DecimalMark | undefined): Value {
  if (cell === undefined) return null
  if (!mark) return unguard(cell)
  return cell.trim() === '' ? null : Number(mark === ',' ? cell.replace(',', '.') : cell)
}

/** Column types are guessed from the first batch. If a later row contradicts them, the file is read again. */
async function readTable(layout: Layout, raw: boolean, survey = new Survey(layout)): Promise<Row[]> {
  const table: Row[] = []
  const values: Value[] = []
  let plan: ColumnPlan | undefined
  for (const batch of layout.batches()) {
    if (batch.length === 0) continue
    survey.see(batch)
    plan ??= survey.plan()
    const { columns, dropsHeader } = plan
    const make = rowMaker(columns.map(({ name }) => name))
    for (const row of batch) {
      if (dropsHeader && survey.isHeader(row)) continue
      for (let i = 0; i < columns.length; i++)
        values[i] = cellValue(row[i], raw ? undefined : columns[i]!.mark)
      table.push(make(values))
    }
    await pauseIfDue()
  }
  if (!plan || Bun.deepEquals(plan, survey.plan())) return table
  table.length = 0
  return readTable(layout, raw, survey)
}

function cellText(value: Value, mark: DecimalMark): string {
  if (value === null) return ''
  if (typeof value === 'number') return String(value).replace('.', mark)
  return typeof value === 'string' ? guard(value) : typeof value === 'object' ? toJson(value) : String(value)
}

/** Cells that hold any separator are quoted, so that reading finds the right one again. */
const writeRows = (rows: Value[][], delimiter: string, mark: DecimalMark = '.'): string =>
  rows.length
    ? `${Papa.unparse(
        rows.map((row) => row.map((cell) => cellText(cell, mark))),
        { delimiter, newline: '\n', quotes: (cell: string) => /[,;|\t]/.test(cell) },
      )}\n`
    : ''

function rowsIn(value: Value): Row[] {
  const rows = Array.isArray(value) ? value : [value]
  if (rows.every(isRow)) return rows
  if (Array.isArray(value) && !rows.some(isRow)) return rows.map((item) => ({ value: item }))
  throw new Problem(`CSV holds a table, but got ${describe(rows.find((row) => !isRow(row)) ?? null)}`)
}

const cellsOf = (rows: Row[], names: string[]): Value[][] =>
  rows.map((row) => names.map((name) => fieldOf(row, name) ?? null))

export const separatedBy = (separator: string): Format => ({
  read: (text, raw) => readTable(readLayout(text, separator), raw),
  write(value) {
    const rows = rowsIn(value)
    const names = columnsOf(rows)
    return names.length ? writeRows([names, ...cellsOf(rows, names)], separator) : ''
  },
})

/** Rows for the end of a file, in its order of columns, with its separator and its decimal mark. */
export async function moreRows(path: string, old: string, usual: string, value: Value): Promise<string> {
  const layout = readLayout(old, usual)
  const survey = new Survey(layout)
  let hasCommas = false
  for (const batch of layout.batches()) {
    survey.see(batch)
    hasCommas ||= layout.separator !== ',' && batch.flat().some((cell) => /^-?\d+,\d+$/.test(cell))
    await pauseIfDue()
  }
  const names = survey.plan().columns.map(({ name }) => name)
  const rows = rowsIn(value)
  const extra = columnsOf(rows).find((name) => !names.includes(name))
  if (extra !== undefined)
    throw new Problem(`${path} has no column "${extra}". Its columns are: ${names.join(', ')}`)
  return writeRows(cellsOf(rows, names), layout.separator, hasCommas ? ',' : '.')
}

import Papa from 'papaparse'
import { Problem } from '../../../shared/problem'
import { toJson } from '../../../shared/values/convert'
import { breathe } from '../../../shared/values/pace'
import { describe } from '../../../shared/values/print'
import { columnsOf, fieldOf, isRow, type Row, rowMaker, type Value } from '../../../shared/values/value'
import type { Format } from '.'
import { type Layout, readLayout } from './csv-layout'

// A spreadsheet runs a cell that starts like this as a formula, unless an apostrophe comes first.
const FORMULA = /^'*[=+\-@\t\r]/
const guard = (text: string): string => (FORMULA.test(text) ? `'${text}` : text)
const unguard = (text: string): string => (text[0] === "'" && FORMULA.test(text) ? text.slice(1) : text)

/** A name for every cell: none is empty, and none is there twice. */
export function columnNames({ header, rows }: Layout): string[] {
  const lastFilled = (row: string[]): number => row.findLastIndex((cell) => cell.trim()) + 1
  const width = rows.reduce(
    (widest, row) => (row.length > widest ? Math.max(widest, lastFilled(row)) : widest),
    lastFilled(header),
  )
  const given = Array.from({ length: width }, (_, i) => unguard(header[i]?.trim() ?? ''))
  const taken = new Set(given)
  return given.map((name, i) => {
    if (name && given.indexOf(name) === i) return name
    const base = name || `column-${i + 1}`
    let unique = base
    for (let n = 2; taken.has(unique); n++) unique = `${base}-${n}`
    taken.add(unique)
    return unique
  })
}

type DecimalMark = '.' | ','
const PLAIN = { '.': /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/, ',': /^-?(?:0|[1-9]\d*)(?:,\d+)?$/ }

function keepsValue(text: string, mark: DecimalMark): boolean {
  if (!PLAIN[mark].test(text))
    return mark === '.' && /^-?\d(?:\.\d+)?e[-+]\d+$/.test(text) && String(Number(text)) === text
  if (text.length < 16) return true
  const plain = text.replace(',', '.').replace(/\.0+$|(?<=\.\d*[1-9])0+$/, '')
  return String(Number(plain)) === plain && Math.abs(Number(plain)) <= Number.MAX_SAFE_INTEGER
}

/** The decimal mark with which every cell of a column is a number, if there is one. */
function decimalMark(cells: string[], separator: string): DecimalMark | undefined {
  if (cells.every((cell) => cell === '')) return undefined
  const marks: DecimalMark[] = separator === ',' ? ['.'] : ['.', ',']
  const mark = marks.find((candidate) => cells.every((cell) => cell === '' || keepsValue(cell, candidate)))
  // Beside tabs, 1,234 may as well be a thousand and more, so it stays text.
  const isAmbiguous =
    mark === ',' &&
    separator !== ';' &&
    cells.every((cell) => !cell.includes(',') || /^-?[1-9]\d{0,2},\d{3}$/.test(cell))
  return isAmbiguous ? undefined : mark
}

async function typedColumns({ rows, separator }: Layout, width: number, raw: boolean): Promise<Value[][]> {
  const columns: Value[][] = []
  for (let i = 0; i < width; i++) {
    const trimmed = raw ? [] : rows.map((row) => row[i]?.trim() ?? '')
    const mark = decimalMark(trimmed, separator)
    if (mark)
      columns.push(
        trimmed.map((cell) => (cell === '' ? null : Number(mark === ',' ? cell.replace(',', '.') : cell))),
      )
    else columns.push(rows.map((row) => (row[i] === undefined ? null : unguard(row[i]!))))
    await breathe()
  }
  return columns
}

/** Drops a header that comes again, as in joined files, where the numbers around it show that it is no data. */
function withoutRepeatedHeader(layout: Layout): Layout {
  const { header, rows, separator } = layout
  const rest = rows.filter((row) => row[0] !== header[0] || row.join('\n') !== header.join('\n'))
  const showsIt = (name: string, i: number): boolean =>
    !/\d/.test(name) &&
    Boolean(
      decimalMark(
        rest.map((row) => row[i]?.trim() ?? ''),
        separator,
      ),
    )
  return rest.length < rows.length && header.some(showsIt) ? { ...layout, rows: rest } : layout
}

async function readTable(text: string, usual: string, raw: boolean): Promise<Row[]> {
  const layout = withoutRepeatedHeader(await readLayout(text, usual))
  const names = columnNames(layout)
  const columns = await typedColumns(layout, names.length, raw)
  const make = rowMaker(names)
  const table: Row[] = []
  const values: Value[] = []
  for (let at = 0; at < layout.rows.length; at++) {
    for (let i = 0; i < names.length; i++) values[i] = columns[i]![at]!
    if (table.push(make(values)) % 8192 === 0) await breathe()
  }
  return table
}

function cellText(value: Value, mark: DecimalMark): string {
  if (value === null) return ''
  if (typeof value === 'number') return String(value).replace('.', mark)
  return typeof value === 'string' ? guard(value) : typeof value === 'object' ? toJson(value) : String(value)
}

/** Cells that hold any separator are quoted, so that reading finds the right one again. */
export const writeRows = (rows: Value[][], delimiter: string, mark: DecimalMark = '.'): string =>
  rows.length
    ? `${Papa.unparse(
        rows.map((row) => row.map((cell) => cellText(cell, mark))),
        { delimiter, newline: '\n', quotes: (cell: string) => /[,;|\t]/.test(cell) },
      )}\n`
    : ''

export function rowsIn(value: Value): Row[] {
  const rows = Array.isArray(value) ? value : [value]
  if (rows.every(isRow)) return rows
  if (Array.isArray(value) && !rows.some(isRow)) return rows.map((item) => ({ value: item }))
  throw new Problem(`CSV holds a table, but got ${describe(rows.find((row) => !isRow(row)) ?? null)}`)
}

export const cellsOf = (rows: Row[], names: string[]): Value[][] =>
  rows.map((row) => names.map((name) => fieldOf(row, name) ?? null))

export const separatedBy = (separator: string): Format => ({
  read: (text, raw) => readTable(text, separator, raw),
  write(value) {
    const rows = rowsIn(value)
    const names = columnsOf(rows)
    return names.length ? writeRows([names, ...cellsOf(rows, names)], separator) : ''
  },
})

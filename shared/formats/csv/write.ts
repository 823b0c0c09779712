import { toJson } from '../../values/convert'
import { columnsOf, fieldOf, type Value } from '../../values/value'
import { rowsIn } from '../table/rows'
import { guard } from './formulas'

export function cellText(value: Value): string {
  if (value === null) return ''
  return typeof value === 'string' ? guard(value) : typeof value === 'object' ? toJson(value) : String(value)
}

export const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`

/** Cells that hold any separator are quoted, so that reading finds the right one again. So is a comment's `#`. */
const NEEDS_QUOTES = /[",;|\t\r\n\ufeff]|^[ #]| $/

/** A row of empty cells starts with quotes, so that it is not taken for a gap in the layout. */
export function joinCells(cells: string[], separator: string): string {
  const isBlank = cells.every((cell) => !cell.trim())
  return (isBlank ? cells.with(0, quoted(cells[0] ?? '')) : cells).join(separator)
}

export function writeCsv(value: Value, separator: string): string {
  const rows = rowsIn(value, 'CSV')
  const names = columnsOf(rows)
  const line = (values: Value[]): string =>
    `${joinCells(
      values.map(cellText).map((text) => (NEEDS_QUOTES.test(text) ? quoted(text) : text)),
      separator,
    )}\n`
  return names.length
    ? line(names) + rows.map((row) => line(names.map((name) => fieldOf(row, name) ?? null))).join('')
    : ''
}

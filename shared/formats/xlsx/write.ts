import writeWorkbook from 'write-excel-file/node'
import { Problem } from '../../base/problem'
import { toJson } from '../../values/convert'
import { plural } from '../../values/print'
import { columnsOf, equal, fieldOf, type Row, type Value } from '../../values/value'
import type { Reading } from '../format'
import { checkColumns, rowsIn } from '../table/rows'
import { type Cell, findSheet, layoutOf, mainSheet, readSheets, type Sheet } from './read'

/** The format's own limits. */
const MAX = { rows: 1_048_575, columns: 16_384, characters: 32_767 }

function cellOf(value: Value): Cell {
  if (value === null || typeof value === 'number' || typeof value === 'boolean') return value
  const text = typeof value === 'string' ? value : toJson(value)
  if (text.length > MAX.characters)
    throw new Problem(`A spreadsheet's cell holds at most ${plural(MAX.characters, 'character')}`)
  const date =
    /^(?:19[1-9]|2\d\d)\d-\d\d-\d\d(?:T(?!00:00:00)\d\d:\d\d:\d\d)?$/.test(text) &&
    new Date(text.length > 10 ? `${text}Z` : text)
  return date instanceof Date && date.toJSON()?.startsWith(text) ? date : text
}

function checkSize(data: Cell[][]): void {
  if (data.length > MAX.rows + 1 || data.some((row) => row.length > MAX.columns))
    throw new Problem(
      `A sheet holds at most ${plural(MAX.rows, 'row')} and ${plural(MAX.columns, 'column')}`,
      'Save it as CSV or to a database.',
    )
}

function dataOf(rows: Row[], names = columnsOf(rows)): Cell[][] {
  return [names, ...rows.map((row) => names.map((name) => cellOf(fieldOf(row, name) ?? null)))]
}

/** A sheet's cells with new rows in its table. What `open` leaves out above and below the table stays. */
function updated(old: Sheet, rows: Row[], append: boolean, reading: Reading): Cell[][] {
  const { names, header, body, total, margin, data } = layoutOf(old, { ...reading, tell: () => {} })
  const given = columnsOf(rows)
  if (append && names.length > 0) checkColumns(rows, names)
  else if (!given.some((name) => names.includes(name))) return dataOf(rows)

  const end = body.length ? body.at(-1)! + 1 : header.next
  const isSameShape = append || equal(given, names)
  const [heading, ...fresh] = dataOf(rows, append ? names : given)
  const moved = (row: number): Cell[] => given.map((name) => data[row]![names.indexOf(name)] ?? null)
  const above = isSameShape
    ? data.slice(0, append ? end : header.next)
    : [
        ...data.slice(0, header.rows[0] ?? header.next),
        heading!,
        ...(header.units === undefined ? [] : [moved(header.units)]),
      ]
  const below = data.slice(end).map((row, i) => (end + i === total && !isSameShape ? moved(total) : row))
  if (total !== undefined)
    reading.tell('its row of totals stays as it was. If that no longer adds up, open will take it for data.')
  return [...above, ...fresh, ...below].map((row) => [...Array<Cell>(margin).fill(null), ...row])
}

/** Text is given its type, so that none of it becomes a formula. */
function typed(cell: Cell): unknown {
  if (cell instanceof Date)
    return {
      value: cell,
      type: Date,
      format: cell.getTime() % 86_400_000 ? 'yyyy-mm-dd hh:mm:ss' : 'yyyy-mm-dd',
    }
  return typeof cell === 'string' ? { value: cell, type: String } : cell
}

export type SheetSaving = { sheet?: string; exists: boolean; force: boolean; append: boolean }

/** The bytes of the workbook at `path`, with one sheet added, replaced or made longer. */
export async function workbookWith(
  path: string,
  value: Value,
  { sheet: name, exists, force, append }: SheetSaving,
  reading: Reading,
): Promise<Uint8Array> {
  if (name !== undefined && !/^[^\\/?*[\]:]{1,31}$/.test(name))
    throw new Problem("A sheet's name has 1 to 31 characters, and none of \\ / ? * [ ] :")
  const { sheets, hasFormulas } = exists
    ? await readSheets(path)
    : { sheets: [] as Sheet[], hasFormulas: false }
  const old = name === undefined ? mainSheet(sheets) : findSheet(sheets, name)
  if (old && !force && !append)
    throw new Problem(
      `${path} has a sheet ${old.sheet} already`,
      'To overwrite it, add force=true. To add to it, append=true. To add another, sheet=NAME.',
    )
  if (hasFormulas && (append || !old || sheets.length > 1))
    throw new Problem(`${path} has formulas, which saving into it would lose`, 'Save to a new file.')

  const rows = rowsIn(value, 'A spreadsheet')
  const data = old ? updated(old, rows, append, reading) : dataOf(rows)
  checkSize(data)
  const sheet = { sheet: old?.sheet ?? name ?? 'Sheet1', data }
  const all = old ? sheets.map((each) => (each === old ? sheet : each)) : [...sheets, sheet]
  if (exists)
    reading.tell('written anew from its values, without any colours, widths, charts or formulas that it had.')
  return writeWorkbook(
    all.map(({ sheet, data }) => ({ sheet, data: data.map((row) => row.map(typed)) })) as never[],
  ).toBuffer()
}

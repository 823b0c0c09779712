import readWorkbook from 'read-excel-file/node'
import { didYouMean } from '../../base/nearest'
import { messageOf, Problem } from '../../base/problem'
import { isMissing } from '../../values/number-spelling'
import type { Row, Value } from '../../values/value'
import type { Reading } from '../format'
import type { Cells } from '../table/cells'
import { type Column, rowsOf, settleColumns } from '../table/columns'
import { findLayout, type Layout } from '../table/layout'
import { IS_CODE } from '../table/numbers'
import { checkedWorkbook } from './archive'

export type Cell = string | number | boolean | Date | null
export type Sheet = { sheet: string; data: Cell[][] }

export async function readSheets(path: string): Promise<{ sheets: Sheet[]; hasFormulas: boolean }> {
  try {
    const { archive, hasFormulas } = await checkedWorkbook(await Bun.file(path).bytes())
    return { sheets: (await readWorkbook(archive, { trim: false })) as unknown as Sheet[], hasFormulas }
  } catch (error) {
    if (error instanceof Problem) throw error
    throw new Problem(
      `${path} cannot be read as a spreadsheet: ${messageOf(error)}`,
      'If it has a password or an older format, save it again as xlsx or CSV.',
    )
  }
}

/** The first sheet that has a table, and not just a cover note. */
export const mainSheet = (sheets: Sheet[]): Sheet | undefined =>
  sheets.find(({ data }) => data.length > 1 && data.some((row) => row.length > 1)) ??
  sheets.find(({ data }) => data.length > 0) ??
  sheets[0]

/** By its name, or else by its number from 1. */
export const findSheet = (sheets: Sheet[], name: string): Sheet | undefined =>
  sheets.find(({ sheet }) => sheet.toLowerCase() === name.toLowerCase()) ??
  (/^\d+$/.test(name) ? sheets[Number(name) - 1] : undefined)

/** A sheet's dates have no time zone, and its times of day fall on its calendar's first day. */
function plain(cell: Cell | undefined): Value {
  if (!(cell instanceof Date)) return cell ?? null
  const iso = new Date(Math.round(cell.getTime() / 1000) * 1000).toJSON()?.slice(0, 19) ?? ''
  return /^(?:1899-12-3|1904-01-01)/.test(iso) ? iso.slice(11) : iso.replace('T00:00:00', '')
}

function cellsOf(data: Cell[][]): Cells {
  const text = (row: number, column: number): string => String(plain(data[row]?.[column]) ?? '')
  return {
    count: data.length,
    text,
    width: (row) => data[row]?.length ?? 0,
    isBlank: (row) =>
      (data[row] ?? []).every((cell) => cell === null || (typeof cell === 'string' && !cell.trim())),
    startsWith: (row, start) => text(row, 0).trim() === start,
    hasHash: (row) => text(row, 0).startsWith('# '),
    isMeant: () => false,
    line: (row) => row + 1,
    unguard: (name) => name,
  }
}

/** Cells keep the types that the sheet gives them, but text among numbers is read as in a CSV file. */
function columnOf(name: string, values: Value[], { raw, decimal }: Reading): Column {
  if (raw) return { name, values, isSettled: true }
  const texts = values.filter((value) => typeof value === 'string')
  const hasNumbers = values.some((value) => typeof value === 'number')
  if (hasNumbers && texts.every(isMissing))
    return {
      name,
      values: values.map((value) => (typeof value === 'string' ? null : value)),
      isSettled: true,
    }
  // Digits stored as text are meant as text in a column of postcodes or the like.
  const isMeant = !hasNumbers && IS_CODE.test(name) && texts.every((text) => /^[\d.]*$/.test(text))
  if (isMeant || values.some((value) => typeof value === 'boolean')) return { name, values, isSettled: true }
  return {
    name,
    values: values.map((value) =>
      typeof value === 'number' ? String(value).replace('.', decimal ?? '.') : value,
    ),
  }
}

/** `margin` is the number of empty columns before the table, which `data` is without. */
export function layoutOf(
  { data: all }: Sheet,
  reading: Reading,
): Layout & { margin: number; data: Cell[][] } {
  const margin = all.reduce(
    (least, row) => Math.min(least, (row.findIndex((cell) => cell !== null) + 1 || Infinity) - 1),
    Infinity,
  )
  const data = margin > 0 ? all.map((row) => row.slice(margin)) : all
  return { ...findLayout(cellsOf(data), reading), margin: Number.isFinite(margin) ? margin : 0, data }
}

async function tableOf(sheet: Sheet, reading: Reading): Promise<Row[]> {
  const { names, body, data } = layoutOf(sheet, reading)
  const cells = names.map((_, column) => Array.from(body, (row) => plain(data[row]![column])))
  const columns = names.map((name, i) => columnOf(name, cells[i]!, reading))
  await settleColumns(columns, ',', reading)
  return rowsOf(
    columns.map((column, i) => (column.isSettled ? column : { ...column, values: cells[i]! })),
    body.length,
  )
}

export async function readXlsx(path: string, name: string | undefined, reading: Reading): Promise<Row[]> {
  const { sheets } = await readSheets(path)
  const names = sheets.map(({ sheet }) => sheet)
  const used = sheets.filter(({ data }) => data.length > 0)
  const sheet = name === undefined ? mainSheet(sheets) : findSheet(sheets, name)
  if (!sheet)
    throw new Problem(
      `${path} has no sheet "${name ?? 1}". Its sheets are: ${names.join(', ')}`,
      didYouMean(name ?? '', names),
    )
  if (name === undefined && used.length > 1)
    reading.tell(`read the sheet ${sheet.sheet}. Choose with sheet= from: ${names.join(', ')}.`)
  return tableOf(sheet, reading)
}

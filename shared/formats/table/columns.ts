// Gives each column of a table its type. The whole column decides, and its neighbours settle what it leaves open.

import { Problem } from '../../base/problem'
import { type DecimalMark, numberOf } from '../../values/number-spelling'
import { pauseIfDue } from '../../values/pace'
import { shorten } from '../../values/print'
import { rememberSpellings } from '../../values/spelled'
import { type Row, rowMaker, type Value } from '../../values/value'
import type { DateOrder, Reading } from '../format'
import { type DateReadings, dateReadings, mayStartWithYear } from './dates'
import { type NumberColumn, numberColumn, versionIn } from './numbers'

/**
 * A column is text until it is `isSettled`. `mark` is the decimal mark that its numbers show or were read with,
 * and `order` that of its dates.
 */
export type Column = {
  name: string
  values: Value[]
  isSettled?: boolean
  mark?: DecimalMark
  order?: DateOrder
}

const textsIn = ({ values }: Column): (string | null)[] => values as (string | null)[]

/** The one thing that all of these are, leaving out undefined. */
function agreed<T>(items: (T | undefined)[]): T | undefined {
  const all = new Set(items.filter((item) => item !== undefined))
  return all.size === 1 ? [...all][0] : undefined
}

export const markOfTable = (columns: Column[]): DecimalMark | undefined =>
  agreed(columns.map(({ mark }) => mark))

function settle(column: Column, values: Map<string, Value>): void {
  column.values = textsIn(column).map((text) => (text === null ? null : (values.get(text) as Value)))
  column.isSettled = true
}

function readNumbers(column: Column, { spellings }: NumberColumn, mark: DecimalMark): void {
  const values = new Map<string, Value>()
  const written = new Map<Value, string>()
  let isFormatted = false
  for (const [text, spelling] of spellings) {
    const value = spelling && numberOf(spelling, mark)!
    values.set(text, value)
    if (value !== null) written.set(value, text)
    isFormatted ||= spelling ? !/^-?[\d.]+$/.test(text) || (mark === ',' && text.includes('.')) : text !== ''
  }
  if (isFormatted) rememberSpellings(written)
  settle(column, values)
}

function settleNumbers(
  found: Map<Column, NumberColumn>,
  columns: Column[],
  separator: string,
  reading: Reading,
): void {
  for (const [column, { marks }] of found) if (marks.length === 1) column.mark = marks[0]
  const shown = reading.decimal ?? markOfTable(columns)
  for (const [column, numbers] of found) {
    const { doubtful, spellings } = numbers
    if (reading.decimal && column.mark && column.mark !== reading.decimal) {
      const [cell] = [...spellings].find(([, its]) => its && numberOf(its, reading.decimal!) === undefined)!
      throw new Problem(
        `"${cell}" in the column ${column.name} is not a number with decimal='${reading.decimal}'`,
        'Leave out decimal=, and each column decides for itself.',
      )
    }
    const isGuess = !column.mark && !shown && doubtful !== undefined
    // Semicolons separate cells where the comma is the decimal mark.
    const mark = column.mark ?? shown ?? (separator === ';' && doubtful?.includes(',') ? ',' : '.')
    if (doubtful !== undefined) column.mark = mark
    if (isGuess && separator !== ',' && (separator === ';' || doubtful.includes(',')))
      reading.tell(
        `read ${doubtful.trim()} in the column ${column.name} as ${numberOf(spellings.get(doubtful)!, mark)}. If that is wrong, add decimal='${mark === '.' ? ',' : '.'}'.`,
      )
    readNumbers(column, numbers, mark)
  }
}

function settleDates(found: Map<Column, DateReadings>, { dates, tell }: Reading): void {
  const shown = agreed([...found.values()].map((readings) => agreed([...readings.keys()])))
  for (const [column, readings] of found) {
    const [first, second] = [...readings.values()]
    const isClear = !second || [...first!].every(([text, iso]) => second.get(text) === iso)
    column.order = shown && readings.has(shown) ? shown : isClear ? [...readings.keys()][0] : undefined
    if (!column.order) continue
    if (!dates && mayStartWithYear(first!.keys()))
      tell(
        `read the dates in the column ${column.name} with the year last. If it comes first, add dates=ymd.`,
      )
    settle(column, readings.get(column.order)!)
  }
}

/** How many of a column's first cells are looked at for stray spaces. */
const SPACE_SAMPLE = 2000

/** A stray space cannot be seen, and would make two groups of one. */
function tellOfSpaces(column: Column, { tell }: Reading): void {
  const texts = new Set(textsIn(column).slice(0, SPACE_SAMPLE))
  const padded = [...texts].find((text) => text?.trim() && text !== text.trim() && texts.has(text.trim()))
  if (padded)
    tell(
      `the column ${column.name} has both "${shorten(padded.trim(), 40)}" and "${shorten(padded, 40)}", which differ by a space. trim takes it off.`,
    )
}

export async function settleColumns(columns: Column[], separator: string, reading: Reading): Promise<void> {
  const numbers = new Map<Column, NumberColumn>()
  const dates = new Map<Column, DateReadings>()
  for (const column of columns.filter(({ isSettled }) => !isSettled)) {
    await pauseIfDue()
    const readings = dateReadings(column.name, textsIn(column), reading.dates)
    const found = readings.size ? undefined : numberColumn(column.name, textsIn(column))
    if (readings.size) dates.set(column, readings)
    else if (!found) tellOfSpaces(column, reading)
    else if ('marks' in found) {
      const version = versionIn(column.name, found)
      if (!version?.isSure) numbers.set(column, found)
      if (version)
        reading.tell(
          version.isSure
            ? `the column ${column.name} stays text, because ${version.text} looks like a version. If it is not, use number.`
            : `read ${version.text} in the column ${column.name} as ${Number(version.text)}. If it is a version, raw=true keeps it.`,
        )
    } else
      reading.tell(
        `the column ${column.name} stays text, because of "${shorten(found.obstacle.trim(), 40)}". Clean it with where or replace, then use number.`,
      )
  }
  settleDates(dates, reading)
  settleNumbers(numbers, columns, separator, reading)
}

/** Rows made between pauses, in which Ctrl-C is noticed. */
const BATCH_ROWS = 20_000

/** An object literal gives each row its final shape at once, several times faster than adding fields one by one. */
function rowBuilder(columns: Column[]): (i: number) => Row {
  const names = columns.map(({ name }) => name)
  const values = columns.map((column) => column.values)
  if (names.length > 200 || names.some((name) => name === '__proto__' || /^\d+$/.test(name))) {
    const make = rowMaker(names)
    return (i) => make(values.map((column) => column[i]!))
  }
  // A name enters the source only as a JSON string.
  const fields = names.map((name, column) => `${JSON.stringify(name)}: c${column}[i]`)
  return new Function(...names.map((_, column) => `c${column}`), `return (i) => ({${fields}})`)(...values)
}

export async function rowsOf(columns: Column[], count: number): Promise<Row[]> {
  const build = rowBuilder(columns)
  const rows = new Array<Row>(count)
  const fill = (from: number, to: number): void => {
    for (let i = from; i < to; i++) rows[i] = build(i)
  }
  for (let from = 0; from < count; from += BATCH_ROWS) {
    fill(from, Math.min(count, from + BATCH_ROWS))
    await pauseIfDue()
  }
  return rows
}

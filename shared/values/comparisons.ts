// Comparing in a condition. A file decides its cells' types, so `zip = 10001` must not depend on whether zip
// was read as a number or as text.

import { Problem } from '../base/problem'
import { order } from './arithmetic'
import { isoIn, periodIn, spellsDay } from './date-text'
import { isDate, isInstant, momentOf, secondsBetween, withTime } from './dates'
import { truthIn } from './flags'
import { parseNumber } from './number-spelling'
import { describe, quote, toText } from './print'
import { quantityOf } from './quantities'
import { clockSeconds, orderTelling } from './text-order'
import { equal, isNumeric, isRow, typeOf, type Value } from './value'

/** As text, 1.1 and 1.10 are different versions. As numbers they are one price. Only the person knows which. */
function spells(text: string, number: number | bigint, typed = String(number)): boolean {
  if (text === typed) return true
  if (typed !== String(number) || !equal(parseNumber(text) ?? null, number)) return false
  throw new Problem(
    `${quote(text)} is text, and is spelled differently from the number ${typed}`,
    `To compare text, quote it: '${typed}'. To compare numbers, write (number COLUMN) = ${typed}.`,
  )
}

let asked: { text: string; period: string | undefined } | undefined

/** Like `periodIn`, but each row of a table asks about the same text, so the last answer is kept. */
function periodAsked(text: string): string | undefined {
  // The day that `today` names changes.
  if (asked?.text !== text || !/\d/.test(text)) asked = { text, period: periodIn(text) }
  return asked.period
}

/** Below, at or above zero as a date is before, in or after a day or a month, in the owner's zone. */
function orderInPeriod(iso: string, period: string): number {
  const local = isInstant(iso) ? withTime(momentOf(iso)).toPlainDate().toString() : iso
  const own = local.slice(0, period.length)
  return own < period ? -1 : own > period ? 1 : 0
}

function sameText(cell: string, wanted: string): boolean {
  if (cell === wanted) return true
  // Dates and times have punctuation near their start, which rules out most text at once.
  if (cell[1] === ':' || cell[2] === ':') return (clockSeconds(cell) ?? Number.NaN) === clockSeconds(wanted)
  const iso = cell[4] === '-' && cell.length > 7 ? isoIn(cell) : undefined
  if (!iso) return false
  const period = periodAsked(wanted)
  if (period) return orderInPeriod(iso, period) === 0
  // `open` has made the file's dates ISO, and the person may still ask as the file spells them.
  const moment = isoIn(wanted)
  if (!moment) return spellsDay(wanted, iso.slice(0, 10))
  return iso.length > 10 && secondsBetween(iso, moment) === 0
}

/** Whether a cell is the wanted value, which was `typed` so. Undefined if their types rule that out. */
export function same(cell: Value, wanted: Value, typed?: string): boolean | undefined {
  if (typeof cell === 'string' && typeof wanted === 'string') return sameText(cell, wanted)
  if (typeof cell === 'number' && typeof wanted === 'number') return cell === wanted
  if (typeOf(cell) === typeOf(wanted)) return equal(cell, wanted)
  if (typeof cell === 'string' && isNumeric(wanted)) return spells(cell, wanted, typed)
  if (isNumeric(cell) && typeof wanted === 'string') {
    const number = parseNumber(wanted) ?? quantityOf(wanted)
    return number === undefined ? undefined : equal(cell, number)
  }
  const [flag, other] = typeof cell === 'boolean' ? [cell, wanted] : [wanted, cell]
  if (typeof flag !== 'boolean' || typeof other === 'object') return undefined
  const truth = truthIn(String(other))
  return truth === undefined ? undefined : truth === flag
}

export function neverEqual(cell: Value, wanted: Value): Problem {
  const hint = Array.isArray(cell)
    ? 'To look in a list, use contains.'
    : Array.isArray(wanted)
      ? 'To match any item of a list, use in.'
      : wanted instanceof RegExp
        ? 'To test a regex, use matches.'
        : cell === null || wanted === null
          ? "An empty cell is nil among numbers, and '' among text."
          : 'See what the column holds with: … | get COLUMN | uniq'
  return new Problem(
    `This can never hold: it compares values such as ${describe(cell)} with ${describe(wanted)}`,
    hint,
  )
}

/** Like `order`, but two sizes or durations go by their amounts, and a day or a month takes in all of its times. */
export function orderCells(cell: Value, limit: Value): number {
  if (typeof cell !== 'string' || typeof limit !== 'string') return order(cell, limit)
  const period = periodAsked(limit)
  const iso = period && isoIn(cell)
  if (iso) return orderInPeriod(iso, period)
  // As text, Pending would come after every date, and an empty cell before.
  if (!/\d/.test(cell) && /\d/.test(limit) && (isoIn(limit) || clockSeconds(limit) !== undefined))
    return Number.NaN
  const amount = quantityOf(limit)
  if (amount !== undefined && isDate(cell))
    throw new Problem(
      `Cannot compare the date ${cell} with ${limit}`,
      `For that long ago, write (date add=-${limit}).`,
    )
  const own = amount === undefined ? undefined : quantityOf(cell.replace(' ', ''))
  return own === undefined ? orderTelling(cell, limit) : own - amount!
}

function matches(cell: Value, pattern: Value): boolean {
  if (cell === null || pattern === null) return false
  if (Array.isArray(cell)) return cell.some((item) => matches(item, pattern))
  try {
    // Unlike `test`, `search` does not remember its place in a regex that has the flag `g`.
    return toText(cell).search(pattern instanceof RegExp ? pattern : toText(pattern)) >= 0
  } catch {
    throw new Problem(`${describe(pattern)} is not a regex`, 'To look for plain text, use contains.')
  }
}

function contains(whole: Value, part: Value): boolean {
  if (part instanceof RegExp) return matches(whole, part)
  if (Array.isArray(whole)) return whole.some((item) => same(item, part))
  if (whole === null || part === null) return false
  if (isDate(whole) && typeof part === 'string' && /^\d*\/\d[\d/]*$/.test(part))
    throw new Problem(
      `Dates are written as ${whole} here, so none contains ${part}`,
      `Ask in that spelling, as in: contains ${whole.slice(0, 7)}`,
    )
  return isRow(whole) ? Object.hasOwn(whole, toText(part)) : toText(whole).includes(toText(part))
}

/** The operators that are spelled as words. They are not reserved, so each is still a name like any other. */
export const WORD_OPERATORS: ReadonlyMap<string, (left: Value, right: Value) => boolean> = new Map([
  ['contains', contains],
  ['matches', matches],
  [
    'in',
    (part, whole) => (Array.isArray(whole) ? whole.some((item) => same(part, item)) : contains(whole, part)),
  ],
])

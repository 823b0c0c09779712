// Comparing in a condition. A file decides its cells' types, so `zip = 10001` must not depend on whether zip
// was read as a number or as text.

import { Problem } from '../base/problem'
import { order } from './arithmetic'
import { spellsDay } from './date-text'
import { isDate, isInstant, momentOf, secondsBetween, withTime } from './dates'
import { parseNumber } from './number-spelling'
import { describe, quote, toText } from './print'
import { quantityOf } from './quantities'
import { equal, isNumeric, isRow, typeOf, type Value } from './value'

const TRUTHS = new Map([
  ...['true', 'yes', 'y', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', 'off', '0'].map((word) => [word, false] as const),
])

/** As text, 1.1 and 1.10 are different versions. As numbers they are one price. Only the person knows which. */
function spells(text: string, number: number | bigint, typed = String(number)): boolean {
  if (text === typed) return true
  if (typed !== String(number) || !equal(parseNumber(text) ?? null, number)) return false
  throw new Problem(
    `${quote(text)} is text, and is spelled differently from the number ${typed}`,
    `To compare text, quote it: '${typed}'. To compare numbers, write (number COLUMN) = ${typed}.`,
  )
}

function sameText(cell: string, wanted: string): boolean {
  if (cell === wanted) return true
  if (!isDate(cell)) return false
  // `open` has made the file's dates ISO, and the person may still ask as the file spells them.
  if (!isDate(wanted)) return spellsDay(wanted, cell.slice(0, 10))
  if (cell.length === 10) return false
  if (wanted.length > 10) return secondsBetween(cell, wanted) === 0
  return withTime(momentOf(cell)).toPlainDate().toString() === wanted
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
  const truth = TRUTHS.get(String(other).toLowerCase())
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

/** Like `order`, but two sizes or durations go by their amounts, and dates by their time in the owner's zone. */
export function orderCells(cell: Value, limit: Value): number {
  if (typeof cell !== 'string' || typeof limit !== 'string') return order(cell, limit)
  if (isDate(cell) && isDate(limit) && (isInstant(cell) || isInstant(limit) || cell[10] !== limit[10]))
    return secondsBetween(limit, cell)
  // As text, Pending would come after every date, and an empty cell before.
  if (isDate(limit) && !/\d/.test(cell)) return Number.NaN
  const amount = quantityOf(limit)
  if (amount !== undefined && isDate(cell))
    throw new Problem(
      `Cannot compare the date ${cell} with ${limit}`,
      `For that long ago, write (date add=-${limit}).`,
    )
  return amount !== undefined && quantityOf(cell) !== undefined
    ? quantityOf(cell)! - amount
    : order(cell, limit)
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

import { Problem } from '../base/problem'
import { isDate, isoOf, momentOf, secondsBetween, shift } from './dates'
import { describe, plural } from './print'
import { durationParts, quantityOf } from './quantities'
import { orderTexts } from './text-order'
import { isNumeric, narrow, type Value } from './value'

/** A list this long already takes a tenth of a small Pi's memory before its items are counted. */
export const MAX_LIST_LENGTH = 20_000_000
/** Room for any text file worth holding whole; larger ones are read by line. */
export const MAX_TEXT_LENGTH = 256_000_000

/** One multiplication cannot be cancelled, and up to this size it takes only milliseconds. */
const MAX_INTEGER_BITS = 1_000_000

export const listTooLong = (): Problem =>
  new Problem(
    `Out of memory: a list holds at most ${plural(MAX_LIST_LENGTH, 'item')}`,
    'Keep it in a pipe, which handles one item at a time.',
  )

export function joinText(a: string, b: string): string {
  if (a.length + b.length <= MAX_TEXT_LENGTH) return a + b
  throw new Problem(`Out of memory: a string holds at most ${plural(MAX_TEXT_LENGTH, 'character')}`)
}

export type Operator = '+' | '-' | '*' | '/' | '%'

function apply<T extends number | bigint>(operator: Operator, left: T, right: T): T {
  const [a, b] = [left as number, right as number]
  if (operator === '+') return (a + b) as T
  if (operator === '-') return (a - b) as T
  if (operator === '*') return (a * b) as T
  return (operator === '/' ? a / b : a % b) as T
}

function comparingHint(text: string): string | undefined {
  if (isDate(text)) return 'Both must be dates, such as 2026-01-31. date reads 20260131 and Unix time.'
  if (/^\d+(?:\.\d+)+$/.test(text))
    return "Quote a version, as in '3.10.0'. Turn text into a number with (number x)."
  return undefined
}

function mismatch(action: string, a: Value, b: Value): Problem {
  const text = [a, b].find((side) => typeof side === 'string')
  const hint =
    text === undefined
      ? undefined
      : (action === 'compare' && comparingHint(text)) ||
        "Turn text into a number with (number x), or build a string with '$a$b'."
  return new Problem(`Cannot ${action} ${describe(a)} and ${describe(b)}`, hint)
}

const VERBS = { '+': 'add', '-': 'subtract', '*': 'multiply', '/': 'divide', '%': 'divide' }
const isWhole = (n: number | bigint): boolean => typeof n === 'bigint' || Number.isSafeInteger(n)

function calculateDates(operator: Operator, left: Value, right: Value): Value {
  if (isDate(left) && (operator === '+' || operator === '-')) {
    if (isDate(right)) return secondsBetween(right, left)
    const isSeconds = typeof right === 'number' && (left.length > 10 || right % 3600 === 0)
    if (isSeconds || (typeof right === 'string' && durationParts(right)))
      return isoOf(shift(momentOf(left), right, operator === '+' ? 1 : -1))
    // Whoever adds 1 to a day does not mean a second.
    if (isNumeric(right))
      throw new Problem(`Cannot ${VERBS[operator]} a date and ${right}`, `Give it a unit, as in ${right}d.`)
  }
  throw mismatch(VERBS[operator], left, right)
}

export function calculate(operator: Operator, left: Value, right: Value): Value {
  if (operator === '+' && typeof left === 'string' && typeof right === 'string') return joinText(left, right)
  if (operator === '+' && Array.isArray(left) && Array.isArray(right)) {
    if (left.length + right.length > MAX_LIST_LENGTH) throw listTooLong()
    return left.concat(right)
  }
  const a = left ?? 0
  const b = right ?? 0
  if (!isNumeric(a) || !isNumeric(b)) return calculateDates(operator, left, right)
  if (Number(b) === 0 && (operator === '/' || operator === '%')) throw new Problem('Division by zero')

  const rough = apply(operator, Number(a), Number(b))
  const fits = typeof a === 'number' && typeof b === 'number' && Math.abs(rough) <= Number.MAX_SAFE_INTEGER
  if (fits) return rough
  if (isWhole(a) && isWhole(b) && (operator !== '/' || BigInt(a) % BigInt(b) === 0n)) {
    const exact = apply(operator, BigInt(a), BigInt(b))
    if (Number.isFinite(rough) || BigInt.asIntN(MAX_INTEGER_BITS, exact) === exact) return narrow(exact)
    throw new Problem('The result is too large: a whole number has at most about 300,000 digits')
  }
  if (!Number.isFinite(rough)) throw new Problem('The result is too large for a number')
  return rough
}

/** Below, at or above zero as `a` is to `b`; NaN when either is nil, so that no comparison holds. */
export function order(a: Value, b: Value): number {
  if (a === null || b === null) return Number.NaN
  // A condition compares what `orderCells` gave with 0, and NaN must stay neither above, below nor equal.
  if (isNumeric(a) && isNumeric(b)) return a < b ? -1 : a > b ? 1 : a <= b ? 0 : Number.NaN
  if (typeof a === 'string' && typeof b === 'string') return orderTexts(a, b)
  // A column with nothing in it is read as empty text, whatever it is meant for.
  if (a === '' && isNumeric(b)) return Number.NaN
  const amount = isNumeric(a) ? quantityOf(b) : undefined
  if (amount === undefined) throw mismatch('compare', a, b)
  return order(a, amount)
}

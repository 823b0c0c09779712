import { Problem } from '../base/problem'
import { calculate } from './arithmetic'
import { describe } from './print'
import type { Stream } from './stream'
import { isNumeric, isRow, type Value } from './value'

/** Throws unless the value is a number. */
export function checkNumber(value: Value): number | bigint {
  if (isNumeric(value)) return value
  const hint = isRow(value) ? 'Pick a column first, with get.' : 'Turn text into numbers with: … | number'
  throw new Problem(`Expected a number, but got ${describe(value)}`, hint)
}

/** Throws unless the parameter called `name` is a whole number, 0 or more. */
export function checkCount(name: string, count: number): number {
  if (Number.isInteger(Number(count)) && count >= 0) return Number(count)
  throw new Problem(`${name} must be a whole number, 0 or more, but got ${count}`)
}

/** The total and the count, leaving out nil. Compensated summation makes ten times 0.1 exactly 1. */
export async function addUp(numbers: Stream): Promise<{ total: Value; count: number }> {
  let total: Value = 0
  let lost = 0
  let count = 0
  await numbers.each((item) => {
    if (item === null) return
    count++
    if (
      typeof item !== 'number' ||
      typeof total !== 'number' ||
      Math.abs(total + item) > Number.MAX_SAFE_INTEGER
    ) {
      total = calculate('+', total, checkNumber(item))
      return
    }
    const next = total + item
    lost += Math.abs(total) >= Math.abs(item) ? total - next + item : item - next + total
    total = next
  })
  return { total: calculate('+', total, lost), count }
}

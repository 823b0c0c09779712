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

/** A number with more decimals than this is the result of a division, and not an amount that someone wrote. */
const MAX_DECIMALS = 12

/**
 * The total, the count and the mean, leaving out empty cells. The sum is compensated, and then rounded to as many
 * decimals as the numbers have, so that 0.1 and 0.2 make 0.3.
 */
export async function addUp(numbers: Stream): Promise<{ total: Value; count: number; mean: number | null }> {
  let total: Value = 0
  let lost = 0
  let count = 0
  let scale = 1
  await numbers.each((item) => {
    if (item === null || item === '') return
    count++
    if (
      typeof item !== 'number' ||
      typeof total !== 'number' ||
      Math.abs(total + item) > Number.MAX_SAFE_INTEGER
    ) {
      total = calculate('+', total, checkNumber(item))
      return
    }
    while (scale <= 10 ** MAX_DECIMALS && Math.round(item * scale) / scale !== item) scale *= 10
    const next = total + item
    lost += Math.abs(total) >= Math.abs(item) ? total - next + item : item - next + total
    total = next
  })
  const rough = calculate('+', total, lost)
  const units = Math.round(Number(rough) * scale)
  if (scale > 10 ** MAX_DECIMALS || !Number.isSafeInteger(units))
    return { total: rough, count, mean: Number(rough) / count }
  return { total: units / scale || 0, count, mean: count ? units / (scale * count) : null }
}

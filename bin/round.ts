// Round a number, each number in a list, or columns of a table.
// Halves go away from zero. Negative places round to tens or hundreds.

import { cellOf, needColumns, withColumn } from '@/columns'
import { data, itemsOf, Stream } from '@/pipe'
import { Problem } from '@/problem'
import type { Input, ShapeDetails, Value } from '@/shared/types'
import { checkNumber, checkRow } from '@/values'

export const shape: ShapeDetails = {
  input: 'numbers',
  params: { places: { description: 'digits after the point' } },
  examples: [
    { code: '1.005 | round 2', value: 1.01 },
    { code: '[1.5 -2.5 nil] | round', value: [2, -3, null] },
    { code: '[[price=2.345]] | round 1 price', value: [{ price: 2.3 }] },
  ],
}

/** Moves the point in the number's text. Multiplying would turn 1.005 into 100.49999999999999. */
function movePoint(number: number, places: number): number {
  const [digits, exponent] = number.toExponential().split('e')
  return Number(`${digits}e${Number(exponent) + places}`)
}

function round(item: Value, places: number): Value {
  if (item === null) return null
  const number = checkNumber(item)
  if (typeof number === 'bigint' && places >= 0) return number
  const moved = movePoint(Math.abs(Number(number)), places)
  if (moved > Number.MAX_SAFE_INTEGER) return number
  return (number < 0 ? -1 : 1) * movePoint(Math.round(moved), -places) || 0
}

export default async function (numbers: Input, places = 0, column: string[] = []): Promise<unknown> {
  if (!Number.isInteger(places)) throw new Problem(`places must be a whole number, but got ${places}`)
  const change = (item: Value): Value =>
    column.length === 0
      ? round(item, places)
      : column.reduce(
          (row, name) => withColumn(row, name, round(cellOf(row, name) ?? null, places)),
          checkRow(item),
        )
  const items = await needColumns(itemsOf(numbers), column)
  return data(numbers instanceof Stream || Array.isArray(numbers) ? items.map(change) : change(numbers))
}

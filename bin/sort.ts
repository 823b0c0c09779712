// Sort items, or a table by a column.
// Equal items keep their order. Numbers come before text, and nil is always last.

import { cellOf, noSuchColumn } from '@/columns'
import type { ShapeDetails, Value } from '@/shared/types'
import { isNumeric, isRow, toText } from '@/values'

export const shape: ShapeDetails = {
  input: 'items',
  params: {
    reverse: { short: 'r', description: 'greatest first' },
    ignoreCase: { short: 'if', description: 'take capitals and small letters as the same' },
    numeric: { short: 'n', description: 'sort text by the number that it starts with' },
  },
  examples: [
    { code: '[10 9 nil 2] | sort', value: [2, 9, 10, null] },
    { code: '[[n=Ada age=36] [n=Cy age=120]] | sort -r age | get n', value: ['Cy', 'Ada'] },
  ],
}

const rank = (key: Value): number =>
  isNumeric(key) ? 1 : typeof key === 'string' ? 2 : typeof key === 'boolean' ? 0 : key === null ? 4 : 3

/** Any two values have an order. Lists and records go by their first difference. */
function compare(a: Value, b: Value): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b
  if (rank(a) !== rank(b)) return rank(a) - rank(b)
  if (rank(a) !== 3) return a! < b! ? -1 : a! > b! ? 1 : 0
  const [left, right] = [a, b].map((key) =>
    Array.isArray(key) || isRow(key) ? Object.values(key) : [toText(key)],
  ) as [Value[], Value[]]
  return (
    left.reduce<number>((found, item, i) => found || (i < right.length ? compare(item, right[i]!) : 1), 0) ||
    left.length - right.length
  )
}

export default function (
  items: Value[],
  column?: string,
  reverse = false,
  ignoreCase = false,
  numeric = false,
): Value[] {
  if (column !== undefined && items.length > 0 && items.every((row) => cellOf(row, column) === undefined))
    throw noSuchColumn(column, items)
  const keys = items.map((item) => {
    let key = column === undefined ? item : (cellOf(item, column) ?? null)
    if (numeric && typeof key === 'string' && !Number.isNaN(Number.parseFloat(key)))
      key = Number.parseFloat(key)
    return ignoreCase && typeof key === 'string' ? key.toLowerCase() : key
  })
  const sign = reverse ? -1 : 1
  const places = keys.map((_, i) => i)
  const sorted = places.filter((i) => keys[i] !== null).sort((a, b) => sign * compare(keys[a]!, keys[b]!))
  return sorted.concat(places.filter((i) => keys[i] === null)).map((i) => items[i]!)
}

// Sort items, or a table by columns or a function.
// Equal items keep their order. Numbers come before text, and nil is always last.
// Dates, times, versions, sizes and durations go by what they mean.

import { keysOf } from '@/columns'
import type { Fn, ShapeDetails, Value } from '@/shared/types'
import { isNumeric, isRow, numberReader, orderable, toText } from '@/values'

export const shape: ShapeDetails = {
  input: 'items',
  params: {
    reverse: { short: 'r', description: 'greatest first' },
    ignoreCase: { short: 'if', description: 'take capitals and small letters as the same' },
    numeric: { short: 'n', description: 'sort text by the number that it spells or starts with' },
    natural: { short: 'V', description: 'as people do: p2 before p11, and é with e' },
  },
  examples: [
    { code: '[10 9 nil 2] | sort', value: [2, 9, 10, null] },
    { code: '[[n=Ada age=36] [n=Cy age=120]] | sort -r age | get n', value: ['Cy', 'Ada'] },
    { code: '[pear fig] | sort fn word: length word end', value: ['fig', 'pear'] },
    { code: '[p11 P2 p1] | sort --natural', value: ['p1', 'P2', 'p11'] },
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

/** Pads each run of digits with its length, so that p2 comes before p11. Accents and capitals count last. */
function naturalKey(text: string): Value {
  const plain = text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase()
  return [plain.replace(/0*(\d+)/g, (_, digits) => String(digits.length).padStart(4, '0') + digits), text]
}

function asNumbers(keys: Value[]): Value[] {
  const read = numberReader(keys)
  return keys.map((key) => {
    if (typeof key !== 'string') return key
    const number = read(key)
    if (number !== undefined) return number
    const start = Number.parseFloat(key)
    return Number.isNaN(start) ? key : start
  })
}

export default async function (
  items: Value[],
  column: (string | Fn)[] = [],
  reverse = false,
  ignoreCase = false,
  numeric = false,
  natural = false,
): Promise<Value[]> {
  const prepare = (key: Value): Value => {
    if (natural && (typeof key === 'string' || isNumeric(key))) return naturalKey(String(key))
    return ignoreCase && typeof key === 'string' ? key.toLowerCase() : key
  }
  const columns = (column.length > 0 ? await keysOf(items, column) : [items]).map((given) => {
    const keys = orderable(given, numeric || natural)
    if (numeric) return asNumbers(keys).map((key) => (isNumeric(key) ? key : prepare(key)))
    return (natural || ignoreCase) && keys.some((key) => typeof key === 'string') ? keys.map(prepare) : keys
  })
  const sign = reverse ? -1 : 1
  const byKeys = (a: number, b: number): number => {
    for (const keys of columns) {
      const left = keys[a]!
      const right = keys[b]!
      const found = (left === null || right === null ? 1 : sign) * compare(left, right)
      if (found) return found
    }
    return 0
  }
  const [only] = columns as [number[]]
  // One column of numbers is the common case, and twice as fast without the general comparison.
  const areNumbers = columns.length === 1 && only.every((key) => typeof key === 'number')
  return items
    .map((_, i) => i)
    .sort(areNumbers ? (a, b) => sign * (only[a]! - only[b]!) : byKeys)
    .map((i) => items[i]!)
}

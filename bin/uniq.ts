// Keep the first of each item that is there more than once. With columns, rows are the same if those cells are.

import { cellOf, needColumns } from '@/columns'
import type { Stream } from '@/pipe'
import type { Input, ShapeDetails, Value } from '@/shared/types'
import { keyFor } from '@/values'

export const shape: ShapeDetails = {
  input: 'items',
  params: {
    count: { short: 'c', description: 'give a table of value and count' },
    repeated: { short: 'd', description: 'only those that are there more than once' },
    unique: { short: 'u', description: 'only those that are there once' },
  },
  examples: [
    { code: '[a b a] | uniq', value: ['a', 'b'] },
    { code: '[[id=1 n=5] [id=1 n=6]] | uniq id', value: [{ id: 1, n: 5 }] },
    { code: '[a b a] | uniq -cd', value: [{ value: 'a', count: 2 }] },
  ],
}

export default async function (
  items: Stream,
  column: string[] = [],
  count = false,
  repeated = false,
  unique = false,
): Promise<Input> {
  const rows = await needColumns(items, column)
  const cells = (item: Value): Value[] => column.map((name) => cellOf(item, name) ?? null)
  const valueIn = (item: Value): Value =>
    column.length > 1 ? cells(item) : column.length ? cells(item)[0]! : item
  if (!count && !repeated && !unique) {
    const seen = new Set<unknown>()
    return rows.filter((item) => seen.size < seen.add(keyFor(valueIn(item))).size)
  }
  const tally = new Map<unknown, { first: Value; times: number }>()
  await rows.each((item) => {
    const key = keyFor(valueIn(item))
    const seen = tally.get(key)
    if (seen) seen.times++
    else tally.set(key, { first: item, times: 1 })
  })
  const kept = [...tally.values()].filter(({ times }) => (times > 1 ? !unique : !repeated))
  return kept.map(({ first, times }) => (count ? { value: valueIn(first), count: times } : first))
}

// Keep the first of each item that is there more than once.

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
    { code: '[a b a] | uniq -cd', value: [{ value: 'a', count: 2 }] },
  ],
}

export default async function (
  items: Stream,
  count = false,
  repeated = false,
  unique = false,
): Promise<Input> {
  if (!count && !repeated && !unique) {
    const seen = new Set<unknown>()
    return items.filter((item) => seen.size < seen.add(keyFor(item)).size)
  }
  const tally = new Map<unknown, { value: Value; count: number }>()
  await items.each((value) => {
    const key = keyFor(value)
    const seen = tally.get(key)
    if (seen) seen.count++
    else tally.set(key, { value, count: 1 })
  })
  const kept = [...tally.values()].filter((row) => (row.count > 1 ? !unique : !repeated))
  return count ? kept : kept.map(({ value }) => value)
}

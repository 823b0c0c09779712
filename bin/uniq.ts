// Keep the first of each item that is there more than once.

import type { Stream } from '@/pipe'
import type { Input, ShapeDetails } from '@/shared/types'
import { groupItems, keyFor } from './lib/items'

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
  return (await groupItems(items, (item) => item))
    .filter(({ rows }) => (rows.length > 1 ? !unique : !repeated))
    .map(({ key, rows }) => (count ? { value: key, count: rows.length } : key))
}

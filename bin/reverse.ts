// Give the items in the opposite order.

import type { ShapeDetails, Value } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'items',
  examples: [{ code: '[a b c] | reverse', value: ['c', 'b', 'a'] }],
}

export default function (items: Value[]): Value[] {
  return items.toReversed()
}

// Replace each list in a list by its items.

import { Stream } from '@/pipe'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'items',
  examples: [{ code: '[[1 2] 3 [4]] | flatten', value: [1, 2, 3, 4] }],
}

export default function (items: Stream): Stream {
  return items.flatMap((item) => Stream.of(Array.isArray(item) ? item : [item]))
}

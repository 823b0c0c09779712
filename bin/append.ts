// Add one item at the end. To join two lists, use +.

import { Stream } from '@/pipe'
import type { ShapeDetails, Value } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'items',
  examples: [{ code: '[1 2] | append 3', value: [1, 2, 3] }],
}

export default function (items: Stream, value: Value): Stream {
  return items.concat(Stream.of([value]))
}

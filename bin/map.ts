// Give what a function makes of each item.

import type { Stream } from '@/pipe'
import type { Fn, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'items',
  examples: [
    { code: '[1 2 3] | map fn n: n * 2 end', value: [2, 4, 6] },
    { code: '[a b] | map upcase', value: ['A', 'B'] },
  ],
}

export default function (items: Stream, f: Fn): Stream {
  return items.map(f)
}

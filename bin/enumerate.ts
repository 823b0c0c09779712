// Number the items, as a table of index and item.

import type { Stream } from '@/pipe'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'items',
  params: { start: { description: 'the first index' } },
  examples: [
    { code: '[a] | enumerate', value: [{ index: 0, item: 'a' }] },
    { code: "[a b] | enumerate 1 | map fn r: '$r.index. $r.item' end", value: ['1. a', '2. b'] },
  ],
}

export default function (items: Stream, start = 0): Stream {
  let index = start
  return items.map((item) => ({ index: index++, item }))
}

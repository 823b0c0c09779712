// Keep the items for which a condition holds.
// In the condition, columns are names, it is the item, and = compares. A function works too.
// There are also contains, matches and in, and sizes and durations such as 1kb and 3d.

import type { Stream } from '@/pipe'
import type { Condition, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'items',
  examples: [
    { code: 'ls | where size > 3 and type = file | get name', files: { a: '', b: 'long' }, value: ['b'] },
    { code: '[tea jam] | where it contains ea or it in [pie]', value: ['tea'] },
    { code: 'range 1 6 | where it % 2 = 0', value: [2, 4, 6] },
  ],
}

export default function (items: Stream, condition: Condition): Promise<Stream> {
  return condition.filter(items)
}

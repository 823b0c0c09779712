// Leave out the first items.

import type { Stream } from '@/pipe'
import type { ShapeDetails } from '@/shared/types'
import { checkCount } from '@/values'

export const shape: ShapeDetails = { input: 'items', examples: [{ code: '[a b c] | skip 2', value: ['c'] }] }

export default function (items: Stream, n = 1): Stream {
  let left = checkCount('n', n)
  return items.filter(() => left-- <= 0)
}

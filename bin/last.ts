// Give the last item, or nil if there is none. For several, use tail.

import { data, type Stream } from '@/pipe'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { input: 'items', examples: [{ code: '[a b c] | last', value: 'c' }] }

export default async function (items: Stream): Promise<unknown> {
  return data((await items.last(1))[0])
}

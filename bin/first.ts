// Give the first item, or nil if there is none. For several, use head.

import { data, type Stream } from '@/pipe'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { input: 'items', examples: [{ code: '[a b c] | first', value: 'a' }] }

export default async function (items: Stream): Promise<unknown> {
  return data(await items.pull())
}

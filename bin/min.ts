// Give the least item. Nil is left out.

import { data, extreme, type Stream } from '@/pipe'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { input: 'items', examples: [{ code: '[3 1 2] | min', value: 1 }] }

export default async function (items: Stream): Promise<unknown> {
  return data(await extreme(items, 'least'))
}

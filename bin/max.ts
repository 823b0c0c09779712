// Give the greatest item. Nil is left out.

import { data, extreme, type Stream } from '@/pipe'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { input: 'items', examples: [{ code: '[3 1 2] | max', value: 3 }] }

export default async function (items: Stream): Promise<unknown> {
  return data(await extreme(items, 'greatest'))
}

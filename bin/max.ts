// Give the greatest item. Nil is left out.

import { data, type Stream } from '@/pipe'
import type { ShapeDetails, Value } from '@/shared/types'
import { compare } from '@/values'

export const shape: ShapeDetails = { input: 'items', examples: [{ code: '[3 1 2] | max', value: 3 }] }

export default async function (items: Stream): Promise<unknown> {
  let greatest: Value = null
  await items.each((item) => {
    if (greatest === null || compare(item, greatest) > 0) greatest = item
  })
  return data(greatest)
}

// Give the least item. Nil is left out.

import { data, type Stream } from '@/pipe'
import type { ShapeDetails, Value } from '@/shared/types'
import { compare } from '@/values'

export const shape: ShapeDetails = { input: 'items', examples: [{ code: '[3 1 2] | min', value: 1 }] }

export default async function (items: Stream): Promise<unknown> {
  let least: Value = null
  await items.each((item) => {
    if (least === null || compare(item, least) < 0) least = item
  })
  return data(least)
}

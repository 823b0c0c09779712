// Combine the items into one value, with a function of the result so far and the next item.

import { andThen, data, type Stream } from '@/pipe'
import type { Fn, ShapeDetails, Value } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'items',
  params: { start: { description: 'the first item, if left out' } },
  examples: [{ code: '[1 2 3] | reduce (fn total n: total + n) 10', value: 16 }],
}

export default async function (items: Stream, f: Fn, start?: Value): Promise<unknown> {
  let result = start
  const keep = (value: Value): void => {
    result = value
  }
  await items.each((item) => andThen(result === undefined ? item : f(result, item), keep))
  return data(result)
}

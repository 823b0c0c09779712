// Add up numbers. Nil counts as 0.

import { addUp, type Stream } from '@/pipe'
import type { ShapeDetails, Value } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'numbers',
  examples: [{ code: 'range 1 100 | sum', value: 5050 }],
}

export default async function (numbers: Stream): Promise<Value> {
  return (await addUp(numbers)).total
}

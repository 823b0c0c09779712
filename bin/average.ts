// Give the mean of numbers. Nil is left out.

import { addUp, type Stream } from '@/pipe'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'numbers',
  examples: [{ code: '[1 nil 4] | average', value: 2.5 }],
}

export default async function (numbers: Stream): Promise<number | null> {
  return (await addUp(numbers)).mean
}

// Count from one number to another, both included.

import { Stream } from '@/pipe'
import { Problem } from '@/problem'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  examples: [
    { code: 'range 1 4', value: [1, 2, 3, 4] },
    { code: 'range 3 1', value: [3, 2, 1] },
  ],
}

export default function (from: number, to: number): Stream {
  if (Math.abs(Number(from)) > Number.MAX_SAFE_INTEGER)
    throw new Problem(`from must be within ±${Number.MAX_SAFE_INTEGER}`)
  const step = from <= to ? 1 : -1
  const count = Math.abs(Number(to) - from)
  let taken = 0
  return new Stream(() => (taken <= count ? from + step * taken++ : undefined))
}

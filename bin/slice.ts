// Give part of a string or a list: from start, up to but not including end.
// Places count from 0, and from the end if negative.

import { itemsOf } from '@/pipe'
import { Problem } from '@/problem'
import type { Input, ShapeDetails } from '@/shared/types'
import { isNumeric } from '@/values'

export const shape: ShapeDetails = {
  input: 'of',
  examples: [
    { code: 'shrimp | slice 1 3', value: 'hr' },
    { code: '[a b c] | slice -2', value: ['b', 'c'] },
  ],
}

export default async function (of: Input, start: number, end: number = Infinity): Promise<Input> {
  if (!Number.isInteger(start) || Math.floor(end) !== end)
    throw new Problem('start and end must be whole numbers')
  if (of === null) return null
  if (typeof of === 'string' || isNumeric(of)) return [...String(of)].slice(start, end).join('')
  if (start < 0 || end < 0) return (await itemsOf(of).toList()).slice(start, end)
  let skipped = 0
  return itemsOf(of)
    .take(end)
    .filter(() => skipped++ >= start)
}

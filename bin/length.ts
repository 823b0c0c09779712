// Count a list's items, a record's fields or a string's characters.

import { itemsOf } from '@/pipe'
import type { Input, ShapeDetails } from '@/shared/types'
import { isRow } from '@/values'

export const shape: ShapeDetails = {
  input: 'of',
  examples: [
    { code: '[a b c] | length', value: 3 },
    { code: 'length hello', value: 5 },
  ],
}

export default function (of: Input): number | Promise<number> {
  if (typeof of === 'string') return of.length - (of.match(/[\u{10000}-\u{10ffff}]/gu)?.length ?? 0)
  if (Array.isArray(of)) return of.length
  if (isRow(of)) return Object.keys(of).length
  let count = 0
  return itemsOf(of)
    .each(() => count++)
    .then(() => count)
}

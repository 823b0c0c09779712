// Join items into one string.

import type { ShapeDetails, Value } from '@/shared/types'
import { toText } from '@/values'

export const shape: ShapeDetails = {
  input: 'items',
  examples: [{ code: "[a b c] | join ', '", value: 'a, b, c' }],
}

export default function (items: Value[], separator = ''): string {
  return items.map((item) => toText(item ?? '')).join(separator)
}

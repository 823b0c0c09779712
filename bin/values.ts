// Give the values of a record's fields.

import type { ShapeDetails, Value } from '@/shared/types'
import { checkRow } from '@/values'

export const shape: ShapeDetails = {
  input: 'of',
  examples: [{ code: '[name=Ada age=36] | values', value: ['Ada', 36] }],
}

export default function (of: Value): Value[] {
  return Object.values(checkRow(of))
}

// Give the names of a record's fields, or of a table's columns.

import { columnsOf } from '@/columns'
import type { ShapeDetails, Value } from '@/shared/types'
import { checkRow } from '@/values'

export const shape: ShapeDetails = {
  input: 'of',
  examples: [{ code: '[name=Ada age=36] | keys', value: ['name', 'age'] }],
}

export default function (of: Value): string[] {
  return columnsOf([of].flat().map(checkRow))
}

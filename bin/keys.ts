// Give the names of a record's fields, or of a table's columns.

import type { ShapeDetails, Value } from '@/shared/types'
import { columnsOf } from '../shared/values/value'
import { rowIn } from './lib/items'

export const shape: ShapeDetails = {
  input: 'of',
  examples: [{ code: '[name=Ada age=36] | keys', value: ['name', 'age'] }],
}

export default function (of: Value): string[] {
  return columnsOf([of].flat().map(rowIn))
}

// Keep only these columns of a table, or these fields of a record.

import { needColumns, pickColumns } from '@/columns'
import { data, itemsOf } from '@/pipe'
import type { Input, ShapeDetails } from '@/shared/types'
import { checkRow, isRow } from '@/values'

export const shape: ShapeDetails = {
  input: 'rows',
  examples: [{ code: '[[name=Ada age=36 city=Oslo]] | select name age', value: [{ name: 'Ada', age: 36 }] }],
}

export default async function (rows: Input, column: string[]): Promise<unknown> {
  const pick = pickColumns(column)
  const checked = await needColumns(itemsOf(rows), column)
  return data(isRow(rows) ? pick(rows) : checked.map((item) => pick(checkRow(item))))
}

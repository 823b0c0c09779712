// Keep only these columns of a table, or these fields of a record.

import { data } from '@/pipe'
import type { Input, ShapeDetails, Value } from '@/shared/types'
import { needColumns } from '../shared/values/columns'
import { unitsOf, withUnits } from '../shared/values/marks'
import { itemsOf } from '../shared/values/text'
import { fieldOf, rowMaker } from '../shared/values/value'
import { isOneRow, rowIn } from './lib/items'

export const shape: ShapeDetails = {
  input: 'rows',
  examples: [{ code: '[[name=Ada age=36 city=Oslo]] | select name age', value: [{ name: 'Ada', age: 36 }] }],
}

export default async function (rows: Input, column: string[]): Promise<unknown> {
  const make = rowMaker(column)
  const pick = (item: Value): Value => {
    const row = rowIn(item)
    return withUnits(make(column.map((name) => fieldOf(row, name) ?? null)), unitsOf(row))
  }
  const checked = await needColumns(itemsOf(rows), column)
  return data(isOneRow(rows) ? pick(rows) : checked.map(pick))
}

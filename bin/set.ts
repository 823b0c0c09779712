// Add or change a column, with a value or a function of the row.

import { data } from '@/pipe'
import type { Input, Row, ShapeDetails, Value } from '@/shared/types'
import { unitsOf, withUnits } from '../shared/values/marks'
import { itemsOf } from '../shared/values/text'
import { andThen, type Eventually, makeRow } from '../shared/values/value'
import { isOneRow, rowIn } from './lib/items'

export const shape: ShapeDetails = {
  input: 'rows',
  examples: [
    { code: '[name=Ada] | set age 36', value: { name: 'Ada', age: 36 } },
    { code: '[[price=2 count=3]] | set total fn r: r.price * r.count end | get total', value: [6] },
  ],
}

export default async function (rows: Input, column: string, value: Value): Promise<unknown> {
  const change = (item: Value): Eventually<Row> => {
    const row = rowIn(item)
    const { [column]: _, ...units } = unitsOf(row) ?? {}
    return andThen(typeof value === 'function' ? value(row) : value, (cell) =>
      withUnits(makeRow([...Object.entries(row), [column, cell]]), unitsOf(row) && units),
    )
  }
  return data(isOneRow(rows) ? await change(rows) : itemsOf(rows).map(change))
}

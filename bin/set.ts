// Add or change a column, with a value or a function of the row.

import { withColumn } from '@/columns'
import { andThen, data, itemsOf } from '@/pipe'
import type { Input, Row, ShapeDetails, Value } from '@/shared/types'
import { checkRow, isRow } from '@/values'

export const shape: ShapeDetails = {
  input: 'rows',
  examples: [
    { code: '[name=Ada] | set age 36', value: { name: 'Ada', age: 36 } },
    { code: '[[price=2 count=3]] | set total fn r: r.price * r.count end | get total', value: [6] },
  ],
}

export default async function (rows: Input, column: string, value: Value): Promise<unknown> {
  const change = (item: Value): Row | Promise<Row> => {
    const row = checkRow(item)
    return andThen(typeof value === 'function' ? value(row) : value, (cell) => withColumn(row, column, cell))
  }
  return data(isRow(rows) ? await change(rows) : itemsOf(rows).map(change))
}

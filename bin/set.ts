// Add or change a column, with a value or a function of the row.

import { mapRows, withColumn } from '@/columns'
import { andThen, data } from '@/pipe'
import type { Input, Row, ShapeDetails, Value } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'rows',
  examples: [
    { code: '[name=Ada] | set age 36', value: { name: 'Ada', age: 36 } },
    { code: '[db=[port=1]] | set db.port 2', value: { db: { port: 2 } } },
    { code: '[[price=2 count=3]] | set total fn r: r.price * r.count end | get total', value: [6] },
  ],
}

export default async function (rows: Input, column: string, value: Value): Promise<unknown> {
  const change = (row: Row): Row | Promise<Row> =>
    andThen(typeof value === 'function' ? value(row) : value, (cell) => withColumn(row, column, cell))
  return data(await mapRows(rows, [], change))
}

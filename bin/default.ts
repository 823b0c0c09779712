// Put a value in place of nil: in one value, in a list, or in columns of a table.
// In a column it also fills cells that are missing or empty.

import { cellOf, mapRows, withColumn } from '@/columns'
import { data, itemsOf, Stream } from '@/pipe'
import type { Input, Row, ShapeDetails, Value } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'items',
  examples: [
    { code: 'nil | default 8080', value: 8080 },
    { code: '[1 nil] | default 0', value: [1, 0] },
    {
      code: '[[name=Ada city=Oslo] [name=Bo]] | default unknown city | get city',
      value: ['Oslo', 'unknown'],
    },
  ],
}

export default async function (items: Input, value: Value, column: string[] = []): Promise<unknown> {
  const fill = (row: Row, name: string): Row =>
    (cellOf(row, name) ?? '') === '' ? withColumn(row, name, value) : row
  if (column.length > 0) return data(await mapRows(items, [], (row) => column.reduce(fill, row)))
  const isList = items instanceof Stream || Array.isArray(items)
  return data(isList ? itemsOf(items).map((item) => item ?? value) : (items ?? value))
}

// Group a table's rows by a column, as a table of key, count and rows.

import { cellOf, needColumns } from '@/columns'
import type { Stream } from '@/pipe'
import type { Row, ShapeDetails, Value } from '@/shared/types'
import { keyFor } from '@/values'

export const shape: ShapeDetails = {
  input: 'rows',
  examples: [{ code: '[[city=Oslo] [city=Rome] [city=Oslo]] | group-by city | get count', value: [2, 1] }],
}

export default async function (rows: Stream, column: string): Promise<Row[]> {
  const keyOf = (row: Value): Value => cellOf(row, column) ?? null
  const all = await (await needColumns(rows, [column])).toList()
  const groups = Map.groupBy(all, (row) => keyFor(keyOf(row)))
  return [...groups.values()].map((group) => ({ key: keyOf(group[0]!), count: group.length, rows: group }))
}

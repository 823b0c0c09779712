// Group a table's rows by a column, as a table of key, count and rows.

import type { Stream } from '@/pipe'
import type { Row, ShapeDetails } from '@/shared/types'
import { needColumns } from '../shared/values/columns'
import { partOf } from '../shared/values/value'
import { groupItems } from './lib/items'

export const shape: ShapeDetails = {
  input: 'rows',
  examples: [{ code: '[[city=Oslo] [city=Rome] [city=Oslo]] | group-by city | get count', value: [2, 1] }],
}

export default async function (rows: Stream, column: string): Promise<Row[]> {
  const groups = await groupItems(await needColumns(rows, [column]), (row) => partOf(row, column) ?? null)
  return groups.map((group) => ({ key: group.key, count: group.rows.length, rows: group.rows }))
}

// Group a table's rows by columns or a function, as a table of key, count and rows.
// With several, the key is a list.

import { keysOf } from '@/columns'
import type { Fn, Row, ShapeDetails, Value } from '@/shared/types'
import { keyFor } from '@/values'

export const shape: ShapeDetails = {
  input: 'rows',
  examples: [
    { code: '[[city=Oslo] [city=Rome] [city=Oslo]] | group-by city | get count', value: [2, 1] },
    {
      code: '[[a=1 b=2] [a=1 b=3]] | group-by a b | get key',
      value: [
        [1, 2],
        [1, 3],
      ],
    },
    { code: 'range 1 5 | group-by fn n: n % 2 end | get count', value: [3, 2] },
  ],
}

export default async function (rows: Value[], column: (string | Fn)[]): Promise<Row[]> {
  const columns = await keysOf(rows, column)
  const groups = new Map<unknown, { key: Value; rows: Value[] }>()
  for (const [i, row] of rows.entries()) {
    const key = columns.length === 1 ? columns[0]![i]! : columns.map((keys) => keys[i]!)
    const group = groups.get(keyFor(key))
    if (group) group.rows.push(row)
    else groups.set(keyFor(key), { key, rows: [row] })
  }
  return [...groups.values()].map(({ key, rows }) => ({ key, count: rows.length, rows }))
}

// Add a record's fields to another record, or to each row of a table.
// Where both have a field, the new one wins.

import { mapRows } from '@/columns'
import { data } from '@/pipe'
import type { Input, Row, ShapeDetails } from '@/shared/types'
import { isRow, makeRow } from '@/values'

export const shape: ShapeDetails = {
  input: 'rows',
  params: { deep: { short: 'd', description: 'merge the records inside them too' } },
  examples: [
    { code: '[a=1 b=1] | merge [b=2]', value: { a: 1, b: 2 } },
    { code: '[db=[host=pi]] | merge --deep [db=[port=2]]', value: { db: { host: 'pi', port: 2 } } },
  ],
}

function merge(row: Row, other: Row, deep: boolean): Row {
  const added = Object.entries(other).map(([name, value]) => {
    const old = Object.hasOwn(row, name) ? row[name] : undefined
    return [name, deep && isRow(old) && isRow(value) ? merge(old, value, deep) : value] as const
  })
  return makeRow([...Object.entries(row), ...added])
}

export default async function (rows: Input, other: Row, deep = false): Promise<unknown> {
  return data(await mapRows(rows, [], (row) => merge(row, other, deep)))
}

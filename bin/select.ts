// Keep only these columns of a table, or these fields of a record.

import { mapRows, pickColumns } from '@/columns'
import { data } from '@/pipe'
import type { Input, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'rows',
  examples: [{ code: '[[name=Ada age=36 city=Oslo]] | select name age', value: [{ name: 'Ada', age: 36 }] }],
}

export default async function (rows: Input, column: string[]): Promise<unknown> {
  return data(await mapRows(rows, column, pickColumns(column)))
}

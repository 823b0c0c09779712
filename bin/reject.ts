// Leave out these columns of a table, or these fields of a record.

import { mapRows, withoutColumn } from '@/columns'
import { data } from '@/pipe'
import type { Input, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'rows',
  examples: [
    { code: '[[name=Ada age=36]] | reject age', value: [{ name: 'Ada' }] },
    { code: '[db=[host=pi password=x]] | reject db.password', value: { db: { host: 'pi' } } },
  ],
}

export default async function (rows: Input, column: string[]): Promise<unknown> {
  return data(await mapRows(rows, column, (row) => column.reduce(withoutColumn, row)))
}

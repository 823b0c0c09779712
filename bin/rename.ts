// Give a column or a field a new name. To rename a file, use mv.

import { mapRows, renameColumn } from '@/columns'
import { data } from '@/pipe'
import type { Input, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'rows',
  examples: [{ code: "[['Unit Price'=3 n=2]] | rename 'Unit Price' price", value: [{ price: 3, n: 2 }] }],
}

export default async function (rows: Input, old: string, new_: string): Promise<unknown> {
  return data(await mapRows(rows, [old], (row) => renameColumn(row, old, new_)))
}

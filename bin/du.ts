// Add up the sizes of files and folders. With no path, list each thing in this folder.
// Sizes are the bytes in the files. Links are not followed.

import { readdir } from 'node:fs/promises'
import type { Path, Row, ShapeDetails } from '@/shared/types'
import { withUnits } from '../shared/values/marks'
import { sizeOf, walk } from './lib/files/tree'

export const shape: ShapeDetails = {
  examples: [
    {
      code: 'du photos',
      files: { 'photos/a': '12', 'photos/old/b': '345' },
      value: [{ name: 'photos', size: 5, files: 2 }],
    },
    { code: 'du | sort -r size | head 1 | get name', files: { a: '1', 'b/c': '22' }, value: ['b'] },
  ],
}

export default async function (path?: Path[]): Promise<Row[]> {
  const rows: Row[] = []
  for (const name of path ?? (await readdir('.')).sort()) {
    const entries = await walk(name)
    const files = entries.filter(({ stats }) => stats.isFile()).length
    rows.push(withUnits({ name, size: sizeOf(entries), files }, { size: 'bytes' }))
  }
  return rows
}

// Bring back what rm removed.
// With no path, undo the last rm.

import { relative } from 'node:path'
import type { Path, ShapeDetails } from '@/shared/types'
import { restore } from './lib/files/trash'
import { realLocation } from './lib/files/tree'

export const shape: ShapeDetails = {
  examples: [
    { code: 'rm notes.txt; undelete', files: { 'notes.txt': '' }, value: ['notes.txt'] },
    { code: 'rm a b; undelete a; ls | get name', files: { a: '', b: '' }, value: ['a'] },
  ],
}

export default async function (path?: Path): Promise<string[]> {
  const restored = await restore(path && (await realLocation(path)))
  return restored.map((location) => relative('.', location))
}

// Make empty files, or set their times to now.

import { stat, utimes, writeFile } from 'node:fs/promises'
import type { Path, ShapeDetails } from '@/shared/types'
import { ifMissing } from '../shared/base/problem'

export const shape: ShapeDetails = {
  params: {
    access: { short: 'a', description: 'set only the time of last reading' },
    modified: { short: 'm', description: 'set only the time of last change' },
  },
  examples: [{ code: 'touch a.txt b.txt; ls | get name', value: ['a.txt', 'b.txt'] }],
}

export default async function (path: Path[], access = false, modified = false): Promise<void> {
  for (const file of path) {
    const old = await stat(file).catch(ifMissing)
    const now = new Date()
    if (old) await utimes(file, modified && !access ? old.atime : now, access && !modified ? old.mtime : now)
    else await writeFile(file, '', { flag: 'a' })
  }
}

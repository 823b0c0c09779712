// Say whether there is a file or a folder at this path.

import { existsSync } from 'node:fs'
import type { Path, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  examples: [
    { code: 'exists notes.txt', files: { 'notes.txt': '' }, value: true },
    { code: 'if not (exists old): mkdir old end; exists old', value: true },
  ],
}

export default function (path: Path): boolean {
  return existsSync(path)
}

// Make folders, and the folders above them.

import { mkdir } from 'node:fs/promises'
import type { Path, ShapeDetails } from '@/shared/types'
import { clearStateFor } from '../shared/projects/new-project'

export const shape: ShapeDetails = {
  params: {
    verbose: { short: 'v', description: 'list what was made' },
    parents: { short: 'p', description: 'accepted from habit: parents are always made' },
  },
  examples: [{ code: 'mkdir -v photos/2026', value: ['photos/2026'] }],
}

export default async function (path: Path[], verbose = false, _parents = false): Promise<string[] | null> {
  const made: string[] = []
  for (const folder of path) {
    clearStateFor(folder)
    if (await mkdir(folder, { recursive: true })) made.push(folder)
  }
  return verbose ? made : null
}

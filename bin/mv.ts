// Move or rename files or folders.
// Nothing is overwritten without force. Between disks, the original goes only once its copy is whole.

import { Problem } from '@/problem'
import type { Path, ShapeDetails } from '@/shared/types'
import { namesIn } from '../shared/base/files'
import { clearStateFor } from '../shared/projects/new-project'
import { claimState } from '../shared/projects/project-state'
import { projectAt } from '../shared/projects/projects'
import { planTransfers, transferLog } from './lib/files/transfer'
import { moveTree } from './lib/files/tree'

export const shape: ShapeDetails = {
  params: {
    force: { short: 'f', description: 'overwrite files' },
    verbose: { short: 'v', description: 'list what was moved' },
  },
  examples: [
    { code: 'mv draft.txt final.txt; ls | get name', files: { 'draft.txt': '' }, value: ['final.txt'] },
    {
      code: 'mv -v *.jpg photos',
      files: { 'a.jpg': '', 'photos/b.jpg': '' },
      value: ['a.jpg -> photos/a.jpg'],
    },
  ],
}

export default async function (
  source: Path[],
  destination: Path,
  force = false,
  verbose = false,
): Promise<string[] | null> {
  const transfers = await planTransfers(source, destination, force)
  for (const { to, stats, replaces } of transfers) {
    if (!replaces || !stats.isDirectory()) continue
    if (namesIn(to).length > 0)
      throw new Problem(`The folder ${to} exists already and is not empty: to merge into it, use cp -r`)
    if (!force) throw new Problem(`The folder ${to} exists already: to replace it, add force=true`)
  }
  for (const { from, to } of transfers) {
    clearStateFor(to)
    await moveTree(from, to)
    const project = projectAt(to)
    if (project) claimState(project)
  }
  return verbose ? transferLog(transfers) : null
}

// Copy files or folders.
// Nothing is overwritten without force, and a failure leaves the old file whole.

import { realpath } from 'node:fs/promises'
import { join } from 'node:path'
import { Problem } from '@/problem'
import type { Path, ShapeDetails } from '@/shared/types'
import { appearWhole } from '../shared/base/files'
import { startCopyAt } from '../shared/projects/new-project'
import { checkTarget, planTransfers, transferLog } from './lib/files/transfer'
import { copyTree, walk } from './lib/files/tree'

export const shape: ShapeDetails = {
  params: {
    recursive: { short: 'rR', description: 'copy folders with all that is in them' },
    force: { short: 'f', description: 'overwrite files' },
    verbose: { short: 'v', description: 'list what was copied' },
  },
  examples: [
    { code: 'cp a.txt b.txt; cat b.txt', files: { 'a.txt': 'hi' }, value: 'hi' },
    { code: 'cp -rv photos backup', files: { 'photos/cat.jpg': '' }, value: ['photos -> backup'] },
  ],
}

export default async function (
  source: Path[],
  destination: Path,
  recursive = false,
  force = false,
  verbose = false,
): Promise<string[] | null> {
  const transfers = await planTransfers(source, destination, force)
  const copies = []
  for (const { from, to, stats, replaces } of transfers) {
    // As in other shells, a link is copied as a link only by a recursive copy.
    const root = stats.isSymbolicLink() && !recursive ? await realpath(from) : from
    const entries = await walk(root, () => !recursive)
    if (entries[0]!.stats.isDirectory() && !recursive)
      throw new Problem(`${from} is a folder: to copy it, add recursive=true (or -r)`)
    for (const entry of replaces ? entries : [])
      await checkTarget(join(root, entry.path), join(to, entry.path), entry.stats, force)
    copies.push(() => {
      if (replaces) return copyTree(root, to, entries)
      startCopyAt(root, to)
      return appearWhole(to, (temp) => copyTree(root, temp, entries))
    })
  }
  for (const copy of copies) await copy()
  return verbose ? transferLog(transfers) : null
}

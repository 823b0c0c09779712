// Remove files or folders, to the trash.
// undelete brings them back. A link is removed, never what it leads to.

import { realpath, rm } from 'node:fs/promises'
import { dirname } from 'node:path'
import { NOSE_DIR } from '@/config'
import { Problem } from '@/problem'
import type { Path, ShapeDetails } from '@/shared/types'
import { isWithin } from '../shared/base/files'
import { moveToTrash, removing } from './lib/files/trash'
import { lstatIfThere, realLocation } from './lib/files/tree'

export const shape: ShapeDetails = {
  params: {
    recursive: { short: 'rR', description: 'remove folders with all that is in them' },
    force: { short: 'f', description: 'say nothing about paths that do not exist' },
    verbose: { short: 'v', description: 'list what was removed' },
    permanent: { short: 'p', description: 'skip the trash' },
  },
  examples: [
    { code: 'rm *.tmp; ls | get name', files: { 'a.tmp': '', 'b.txt': '' }, value: ['b.txt'] },
    { code: 'rm -rv old', files: { 'old/a.txt': '' }, value: ['old'] },
  ],
}

export default async function (
  path: Path[],
  recursive = false,
  force = false,
  verbose = false,
  permanent = false,
): Promise<string[] | null> {
  const home = await realpath(NOSE_DIR).catch(() => NOSE_DIR)
  const found = new Map<string, string>()
  for (const name of path) {
    const location = name && (await realLocation(name))
    const stats = await lstatIfThere(location)
    if (!stats && force) continue
    if (!stats) throw new Problem(`No such file or folder: ${name}`)
    if (isWithin(home, location) || location === NOSE_DIR)
      throw new Problem(`Refusing to remove ${name}: it holds all of your projects (NOSE_DIR)`)
    if (isWithin(process.cwd(), location))
      throw new Problem(`Refusing to remove ${name}: the current folder is in it`)
    if (stats.isDirectory() && !recursive)
      throw new Problem(`${name} is a folder: to remove it, add recursive=true (or -r)`)
    found.set(location, name)
  }

  // Skip paths inside a folder that is being removed too.
  const isInside = (location: string): boolean =>
    location !== '/' && (found.has(dirname(location)) || isInside(dirname(location)))
  const locations = [...found.keys()].filter((location) => !isInside(location))
  if (permanent) for (const location of locations) await removing(location, () => rm(location, { recursive }))
  else if (locations.length > 0) await moveToTrash(locations)
  return verbose ? [...found.values()] : null
}

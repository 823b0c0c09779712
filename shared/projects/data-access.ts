// Under Compose an app and the project's commands are different users. The data folder's own mode keeps
// everyone else out, so each of the two makes its files in there readable and writable by all.
// A default ACL cannot do this: it never grants more than a program asks for, and SQLite asks for 0644.

import { chmodSync, lstatSync, realpathSync, type Stats, statSync } from 'node:fs'
import { join } from 'node:path'
import { isFolder, namesIn } from '../base/files'
import { pin } from '../base/pin'

const wantedFor = (stats: Stats): number => (stats.isDirectory() ? 0o777 : 0o666)

/** A file with a second name may be someone else's, linked here. */
const isClosed = (stats: Stats): boolean =>
  (stats.isDirectory() || (stats.isFile() && stats.nlink === 1)) &&
  stats.uid === process.getuid?.() &&
  (stats.mode & wantedFor(stats)) !== wantedFor(stats)

function grant(path: string): void {
  try {
    const seen = lstatSync(path)
    if (!seen.isDirectory() && !isClosed(seen)) return
    using pinned = pin(path, [path])
    const stats = statSync(pinned.path)
    if (isClosed(stats)) chmodSync(pinned.path, (stats.mode & 0o777) | wantedFor(stats))
    if (stats.isDirectory()) for (const name of namesIn(pinned.path)) grant(join(path, name))
  } catch {
    // It was removed meanwhile, or swapped for a link.
  }
}

/** Opens up these names in a data folder, with all that is under them. By default, that is everything. */
export function grantAccess(data: string, names: string[] = namesIn(data)): void {
  if (isFolder(data)) for (const name of names) grant(join(realpathSync(data), name))
}

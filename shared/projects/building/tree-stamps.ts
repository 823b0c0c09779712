import type { Stats } from 'node:fs'
import { lstat, readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { ifMissing, Problem } from '../../base/problem'
import { plural } from '../../values/print'

/** A large framework's node_modules has about 50,000. */
const MAX_FILES = 300_000

/** For each file and link under a folder, by its path from there, a text that changes when it does. */
export type Stamps = Map<string, string>

export const stampFrom = (stats: Stats | undefined): string =>
  stats ? `${stats.ino}-${stats.size}-${stats.mtimeMs}` : ''

export const stampAt = async (path: string): Promise<string> => stampFrom(await lstat(path).catch(ifMissing))

/** `visit` sees each folder before what is in it, and gives false to leave a file or a folder out. */
export async function stampTree(
  root: string,
  visit: (path: string, stats: Stats) => boolean | Promise<boolean> = () => true,
): Promise<Stamps> {
  const stamps: Stamps = new Map()
  const folders = ['']
  for (const folder of folders) {
    const names = (await readdir(join(root, folder)).catch(ifMissing)) ?? []
    await Promise.all(
      names.map(async (name) => {
        const path = folder + name
        const stats = await lstat(join(root, path)).catch(ifMissing)
        const isPlain = stats && (stats.isDirectory() || stats.isFile() || stats.isSymbolicLink())
        if (!isPlain || !(await visit(path, stats))) return
        if (stats.isDirectory()) folders.push(`${path}/`)
        else stamps.set(path, stampFrom(stats))
      }),
    )
    if (stamps.size > MAX_FILES) throw new Problem(`${root} has more than ${plural(MAX_FILES, 'file')}`)
  }
  return stamps
}

// Copying and moving whole trees of files, so that a failure half way leaves what was there.

import type { Stats } from 'node:fs'
import {
  chmod,
  lstat,
  mkdir,
  open,
  readdir,
  readlink,
  realpath,
  rename,
  rm,
  symlink,
  utimes,
} from 'node:fs/promises'
import { basename, dirname, join, resolve } from 'node:path'
import { cancelSignal, progress } from '@/terminal'
import { appearWhole, tempBeside, writeAtomic } from '../../../shared/base/files'
import { errorCode, ifMissing, Problem } from '../../../shared/base/problem'

export type TreeEntry = { path: string; stats: Stats }

export const lstatIfThere = (path: string): Promise<Stats | undefined> => lstat(path).catch(ifMissing)

/** The absolute path with its folders' links resolved, but not a link at its end. */
export async function realLocation(path: string): Promise<string> {
  if (['.', '..', ''].includes(basename(path))) return realpath(path)
  return join((await realpath(dirname(path)).catch(ifMissing)) ?? resolve(dirname(path)), basename(path))
}

/** Everything under a path, each folder before what is in it, with paths relative to it. Links are not followed. */
export async function walk(
  root: string,
  skip: (path: string) => boolean = () => false,
): Promise<TreeEntry[]> {
  const entries: TreeEntry[] = [{ path: '', stats: await lstat(root) }]
  for (const { path, stats } of entries) {
    cancelSignal().throwIfAborted()
    if (!stats.isDirectory()) continue
    const inside = (await readdir(join(root, path)))
      .sort()
      .map((name) => join(path, name))
      .filter((child) => !skip(child))
    for (const entry of await Promise.all(
      inside.map(async (child) => ({ path: child, stats: await lstat(join(root, child)) })),
    ))
      entries.push(entry)
  }
  return entries
}

export const sizeOf = (entries: TreeEntry[]): number =>
  entries.reduce((sum, { stats }) => sum + (stats.isFile() ? stats.size : 0), 0)

async function copyFile(
  from: string,
  to: string,
  stats: Stats,
  advance: (bytes: number) => void,
): Promise<void> {
  await using source = await open(from)
  const buffer = Buffer.allocUnsafe(Math.min(stats.size + 4096, 1 << 20))
  await writeAtomic(
    to,
    async (file) => {
      for (let read = await source.read(buffer); read.bytesRead > 0; read = await source.read(buffer)) {
        cancelSignal().throwIfAborted()
        await file.writeFile(buffer.subarray(0, read.bytesRead))
        advance(read.bytesRead)
      }
    },
    stats.mode & 0o777,
  )
}

export async function copyTree(
  from: string,
  to: string,
  entries: TreeEntry[],
  keepTimes = false,
): Promise<void> {
  const total = sizeOf(entries)
  let done = 0
  const advance = (bytes: number): void => {
    done += bytes
    progress(`Copying ${basename(from)}`, done, total)
  }
  for (const { path, stats } of entries) {
    const [source, target] = [join(from, path), join(to, path)]
    if (stats.isDirectory()) await mkdir(target, { recursive: true })
    else if (stats.isFile()) await copyFile(source, target, stats, advance)
    else if (stats.isSymbolicLink()) {
      const temp = tempBeside(target)
      await symlink(await readlink(source), temp)
      await rename(temp, target)
    } else throw new Problem(`${source} is a device, socket or pipe, which cannot be copied`)
  }
  // Folders' modes are set last, deepest first, because files cannot be copied into a read-only folder.
  for (const { path, stats } of entries.toReversed()) {
    if (stats.isDirectory()) await chmod(join(to, path), stats.mode)
    if (keepTimes && !stats.isSymbolicLink()) await utimes(join(to, path), stats.atime, stats.mtime)
  }
}

/** Across file systems, the source is deleted only once its copy is complete. */
export async function moveTree(from: string, to: string): Promise<void> {
  try {
    await rename(from, to)
  } catch (error) {
    if (errorCode(error) !== 'EXDEV') throw error
    await appearWhole(to, async (temp) => copyTree(from, temp, await walk(from), true))
    await rm(from, { recursive: true })
  }
}

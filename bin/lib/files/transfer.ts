// The checks that cp and mv share. All of them run before any file is changed.

import type { Stats } from 'node:fs'
import { lstat, realpath, stat } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { isFolder, isWithin } from '../../../shared/base/files'
import { ifMissing, Problem } from '../../../shared/base/problem'
import { lstatIfThere, realLocation } from './tree'

export type Transfer = { from: string; to: string; stats: Stats; replaces: boolean }

const isSame = (a?: Stats, b?: Stats): boolean => a !== undefined && a.dev === b?.dev && a.ino === b.ino
const followed = (path: string): Promise<Stats | undefined> => stat(path).catch(ifMissing)

/** Whether `to` exists. Throws if it may not be replaced, except for a folder onto a folder: the caller decides. */
export async function checkTarget(from: string, to: string, stats: Stats, force: boolean): Promise<boolean> {
  const existing = await lstatIfThere(to)
  if (!existing || (stats.isDirectory() && existing.isDirectory())) return Boolean(existing)
  if (isSame(stats, existing) || isSame(await followed(from), await followed(to))) {
    throw new Problem(`Cannot put ${from} onto itself: ${to} is the same file`)
  }
  if (stats.isDirectory() !== existing.isDirectory()) {
    throw new Problem(
      `Cannot replace ${existing.isDirectory() ? 'the folder' : 'the file'} ${to} with ${stats.isDirectory() ? 'a folder' : 'a file'}`,
    )
  }
  if (!force) throw new Problem(`${to} exists already`, 'To overwrite it, add force=true.')
  return true
}

export async function planTransfers(
  sources: string[],
  destination: string,
  force: boolean,
): Promise<Transfer[]> {
  const into = isFolder(destination)
  if (!into && sources.length > 1)
    throw new Problem(
      `${destination} is not a folder, so it cannot take several files`,
      `Make it with: mkdir ${destination}`,
    )

  const planned = new Map<string, Transfer>()
  for (const source of sources) {
    const from = source.replace(/(?<=.)\/+$/, '')
    const stats = await lstat(from)
    const location = await realLocation(from)
    const to = into ? join(destination, basename(from) === '.' ? '' : basename(location)) : destination
    const folder = into || (destination.endsWith('/') && !stats.isDirectory()) ? destination : dirname(to)
    const real = (await realpath(to).catch(ifMissing)) ?? (await realLocation(to))
    if (stats.isDirectory() && isWithin(real, location))
      throw new Problem(`Cannot put the folder ${from} into itself`)
    if (!isFolder(folder)) throw new Problem(`No such folder: ${folder}`, `Make it with: mkdir ${folder}`)
    if (planned.has(to)) throw new Problem(`Both ${planned.get(to)!.from} and ${from} would become ${to}`)
    planned.set(to, { from, to, stats, replaces: await checkTarget(from, to, stats, force) })
  }
  return [...planned.values()]
}

export const transferLog = (transfers: Transfer[]): string[] =>
  transfers.map(({ from, to }) => `${from} -> ${to}`)

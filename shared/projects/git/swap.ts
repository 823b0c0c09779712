// Moves a push's files into the project by renames, and keeps what they replace, so that all can be undone.

import { linkSync, lstatSync, mkdirSync, renameSync, rmdirSync, rmSync, type Stats } from 'node:fs'
import { dirname, join } from 'node:path'
import { ifMissing } from '../../base/problem'
import { stampFrom } from '../building/tree-stamps'
import { foldersOf } from './tree'

/** `stamp` is that of the new file or folder, and is empty for a removal. */
export type Move = { path: string; stamp: string }

/** `fresh` has the new files, and `old` gets the replaced ones, by their move's number. All are on one file system. */
export type Places = { home: string; fresh: string; old: string }

export function statsAt(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false })
  } catch (error) {
    return ifMissing(error)
  }
}

/** Nothing, for a path that is reached only through a link. */
export const statsWithin = (root: string, path: string): Stats | undefined =>
  foldersOf(path).every((folder) => statsAt(join(root, folder))?.isDirectory())
    ? statsAt(join(root, path))
    : undefined

function stampAt(path: string): string {
  const stats = statsAt(path)
  return stats?.isDirectory() ? `folder-${stats.ino}` : stampFrom(stats)
}

/** A folder that the project lacks, or has as a file or a link, moves whole. So no move goes through a link. */
export function planMoves({ home, fresh }: Places, paths: string[]): Move[] {
  const isFolder = (path: string): boolean => statsAt(join(home, path))?.isDirectory() ?? false
  const isFresh = (path: string): boolean => statsWithin(fresh, path) !== undefined
  const written = new Set(
    paths.filter(isFresh).map((path) => foldersOf(path).find((folder) => !isFolder(folder)) ?? path),
  )
  const removed = paths.filter(
    (path) =>
      !isFresh(path) &&
      foldersOf(path).every((folder) => isFolder(folder) && !written.has(folder)) &&
      statsAt(join(home, path))?.isDirectory() === false,
  )
  // Pages come after the scripts and styles that they name.
  const inOrder = [...written].sort((a, b) => Number(a.endsWith('.html')) - Number(b.endsWith('.html')))
  return [
    ...inOrder.map((path) => ({ path, stamp: stampAt(join(fresh, path)) })),
    ...[...new Set(removed)].map((path) => ({ path, stamp: '' })),
  ]
}

/** A second name for a file lets the new one replace it in one step, with no moment at which it is missing. */
function keepAlso(file: string, kept: string): void {
  try {
    linkSync(file, kept)
  } catch {
    renameSync(file, kept)
  }
}

export function applyMoves({ home, fresh, old }: Places, moves: Move[]): void {
  mkdirSync(old, { mode: 0o700 })
  for (const [i, { path, stamp }] of moves.entries()) {
    const [live, kept] = [join(home, path), join(old, String(i))]
    const stats = statsAt(live)
    if (stats?.isFile() && stamp && !stamp.startsWith('folder-')) keepAlso(live, kept)
    else if (stats) renameSync(live, kept)
    if (stamp) renameSync(join(fresh, path), live)
  }
  removeEmptied(home, moves)
}

/** It works from any point of `applyMoves`, or of itself. A file that was saved since stays as it was saved. */
export function undoMoves({ home, old }: Places, moves: Move[]): void {
  for (const [i, { path, stamp }] of [...moves.entries()].reverse()) {
    const [live, kept] = [join(home, path), join(old, String(i))]
    const [now, before] = [stampAt(live), statsAt(kept)]
    if (now && now !== stamp) continue
    if (foldersOf(path).some((folder) => statsAt(join(home, folder))?.isDirectory() === false)) continue
    if (!before || before.isDirectory() || now.startsWith('folder-'))
      rmSync(live, { recursive: true, force: true })
    if (!before) continue
    mkdirSync(dirname(live), { recursive: true })
    renameSync(kept, live)
  }
}

export function removeIfEmpty(folder: string): boolean {
  try {
    rmdirSync(folder)
    return true
  } catch {
    return false
  }
}

/** As git does, removes the folders that the removals left empty. */
function removeEmptied(home: string, moves: Move[]): void {
  const folders = new Set(moves.flatMap(({ path, stamp }) => (stamp ? [] : foldersOf(path))))
  // A running app's wall has bin/ mounted.
  folders.delete('bin')
  for (const folder of [...folders].sort().reverse()) removeIfEmpty(join(home, folder))
}

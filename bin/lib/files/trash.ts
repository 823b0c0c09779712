// The trash. Each `rm` makes a folder, named by its time and size, with the items as 0, 1, 2… and their old paths.
// A project's state is set aside under the same time, and comes back with it.

import { mkdir, readlink, rm } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import { isFolder, namesIn, StoredFile } from '../../../shared/base/files'
import { Problem } from '../../../shared/base/problem'
import { statePath } from '../../../shared/config/paths'
import { bringStateBack, claimState, clearState } from '../../../shared/projects/project-state'
import { projectAt, projectNameAt } from '../../../shared/projects/projects'
import { formatSize } from '../../../shared/values/print'
import { lstatIfThere, moveTree, sizeOf, walk } from './tree'

/** A small share of a 32 GB card. Past it, the oldest removals are deleted. */
const MAX_TRASH_BYTES = 1_000_000_000
const MAX_REMOVALS = 10_000

const trashDir = (): string => statePath('shrimp', 'trash')
const indexOf = (removal: string): StoredFile<{ paths: string[] }> =>
  new StoredFile(join(trashDir(), removal, 'paths.json'))
const newestFirst = (): string[] => namesIn(trashDir()).sort().reverse()

const targetOf = (path: string): Promise<string> => readlink(path).catch(() => path)
const timeOf = (removal: string): number => Math.floor(Number.parseInt(removal, 10) / 1000)

/** Runs `remove`. If the path is a project's folder, its name is then free for a new project. */
export async function removing(path: string, remove: () => Promise<void>, time?: number): Promise<void> {
  const project = projectAt(path)
  if (project) claimState(project)
  await remove()
  if (project) clearState(project, time)
}

async function makeRoom(): Promise<void> {
  let used = 0
  for (const [age, removal] of newestFirst().entries()) {
    used += Number(removal.split('-')[2])
    if (used > MAX_TRASH_BYTES || age >= MAX_REMOVALS)
      await rm(join(trashDir(), removal), { recursive: true, force: true })
  }
}

export async function moveToTrash(paths: string[]): Promise<void> {
  let size = 0
  for (const path of paths) size += sizeOf(await walk(path))
  if (size > MAX_TRASH_BYTES) {
    throw new Problem(
      `${formatSize(size)} will not fit in the trash, which holds ${formatSize(MAX_TRASH_BYTES)}`,
      'To remove it for good, add permanent=true.',
    )
  }
  const microseconds = Math.round((performance.timeOrigin + performance.now()) * 1000)
  const removal = `${microseconds}-${process.pid}-${size}`
  await mkdir(join(trashDir(), removal), { recursive: true, mode: 0o700 })
  await indexOf(removal).write({ paths })
  for (const [i, path] of paths.entries())
    await removing(path, () => moveTree(path, join(trashDir(), removal, String(i))), timeOf(removal))
  await makeRoom()
}

/** Brings back the newest removal, or the newest of one path, and gives the paths. */
export async function restore(wanted?: string): Promise<string[]> {
  for (const removal of newestFirst()) {
    const folder = join(trashDir(), removal)
    const kept = new Set(namesIn(folder))
    const items = ((await indexOf(removal).read())?.paths ?? [])
      .map((path, i) => ({ path, name: String(i) }))
      .filter(({ path, name }) => kept.has(name) && (wanted === undefined || path === wanted))
    if (items.length === 0) continue

    for (const { path } of items) {
      if (await lstatIfThere(path))
        throw new Problem(`${path} exists again, and undelete never overwrites`, 'Move it away first.')
    }
    for (const { path, name } of items) {
      await mkdir(dirname(path), { recursive: true })
      // First the state, so that the app is never served without its login and its wall.
      const project = projectNameAt(path)
      if (project && isFolder(resolve(dirname(path), await targetOf(join(folder, name)))))
        bringStateBack(project, timeOf(removal))
      await moveTree(join(folder, name), path)
    }
    if (namesIn(folder).length === 1) await rm(folder, { recursive: true })
    return items.map(({ path }) => path)
  }
  throw new Problem(wanted ? `${wanted} is not in the trash` : 'The trash is empty')
}

// A build runs in a copy of its project. So visitors and the running app see nothing of it until it has
// succeeded, and one that fails or is killed has nothing to undo.

import { constants, existsSync, realpathSync, type Stats } from 'node:fs'
import {
  copyFile,
  link,
  lstat,
  mkdir,
  readFile,
  readlink,
  rename,
  rm,
  symlink,
  utimes,
  writeFile,
} from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { isFolder, isWithin } from '../../base/files'
import { ifMissing } from '../../base/problem'
import { projectDir } from '../../config/paths'
import { isPrivate } from '../versions'
import { exchange } from './exchange'
import { type Stamps, stampAt, stampTree } from './tree-stamps'

/** Beside the project, so that `../` means the same. With a dot in its name, it is no project itself. */
export const WORKSHOP_SUFFIX = '.nose-build'
/** A larger file is linked and not copied, and is not searched for the workshop's name. */
const LARGE_FILE = 30_000_000

const isPackage = (path: string): boolean => /(?:^|\/)node_modules(?:\/|$)/.test(path)
const isPage = (path: string): boolean => path.endsWith('.html')

export class Workshop {
  readonly home: string
  readonly folder: string
  /** What the build wrote and removed. */
  written: string[] = []
  removed: string[] = []
  private originals: Stamps = new Map()
  private readonly copies: Stamps = new Map()
  /** Links to what must exist only once: databases, .env and .git. */
  private readonly standIns: string[] = []

  constructor(project: string) {
    this.home = realpathSync(projectDir(project))
    this.folder = this.home + WORKSHOP_SUFFIX
  }

  private async copy(path: string, stats: Stats): Promise<boolean> {
    const [from, to] = [join(this.home, path), join(this.folder, path)]
    if (isPrivate(path) && !isPackage(path)) {
      this.standIns.push(path)
      await symlink(from, to)
      return false
    }
    if (stats.isDirectory()) return mkdir(to).then(() => true)
    const copyWhole = async (): Promise<void> => {
      await copyFile(from, to, constants.COPYFILE_FICLONE)
      // Tools that build only what has changed go by these times.
      await utimes(to, stats.atimeMs / 1000, stats.mtimeMs / 1000)
    }
    if (stats.isSymbolicLink()) await symlink(await readlink(from), to)
    // Packages are linked one file at a time, since some frameworks refuse a node_modules that is a link.
    else if (isPackage(path) || stats.size > LARGE_FILE) await link(from, to).catch(copyWhole)
    else await copyWhole()
    this.copies.set(path, await stampAt(to))
    return true
  }

  async open(signal: AbortSignal): Promise<void> {
    await this.clear()
    await mkdir(this.folder, { mode: 0o700 })
    this.originals = await stampTree(this.home, (path, stats) =>
      signal.aborted ? false : this.copy(path, stats).catch((error) => ifMissing(error) ?? false),
    )
    signal.throwIfAborted()
  }

  /** Finds what the build has changed. Where it wrote down the workshop's path, that becomes the project's. */
  async survey(): Promise<void> {
    const now = await stampTree(this.folder, (path) => !this.standIns.includes(path))
    this.written = [...now.keys()].filter((path) => now.get(path) !== this.copies.get(path))
    this.removed = [...this.copies.keys()].filter((path) => !now.has(path))
    for (const path of this.written) {
      const content = await this.read(path)
      // A program or an archive would break if its length changed.
      if (!content?.includes(WORKSHOP_SUFFIX) || content.includes(0)) continue
      await writeFile(
        join(this.folder, path),
        content.toString('latin1').replaceAll(WORKSHOP_SUFFIX, ''),
        'latin1',
      )
    }
  }

  /** Nothing for a link or a large file. */
  async read(path: string): Promise<Buffer | undefined> {
    const stats = await lstat(join(this.folder, path))
    return stats.isFile() && stats.size <= LARGE_FILE ? readFile(join(this.folder, path)) : undefined
  }

  /** Puts back a file that the build removed. */
  async restore(path: string): Promise<void> {
    this.removed = this.removed.filter((other) => other !== path)
    await mkdir(dirname(join(this.folder, path)), { recursive: true })
    await copyFile(join(this.home, path), join(this.folder, path)).catch(ifMissing)
  }

  /** Whether replacing this folder whole would lose nothing but what the build meant to remove. */
  private async canReplace(folder: string): Promise<boolean> {
    for (const path of this.standIns)
      if (isWithin(path, folder) && (await stampAt(join(this.folder, path)))) return false
    const now = await stampTree(join(this.home, folder))
    const isAsItWas = [...now].every(([path, stamp]) => this.originals.get(`${folder}/${path}`) === stamp)
    return isAsItWas && isFolder(join(this.folder, folder))
  }

  /**
   * Moves the changes into the project: each of `folders` in one step, and other files one by one, pages
   * last. A file that was saved meanwhile stays as it was saved. Gives the paths that were changed.
   */
  async deliver(folders: string[]): Promise<string[]> {
    const whole: string[] = []
    for (const folder of folders) if (await this.canReplace(folder)) whole.push(folder)
    const delivered: string[] = []
    const inOrder = [
      ...this.written.toSorted((a, b) => Number(isPage(a)) - Number(isPage(b))),
      ...this.removed,
    ]
    const removed = new Set(this.removed)
    for (const path of inOrder) {
      const target = join(this.home, path)
      const isInWhole = whole.some((folder) => isWithin(path, folder))
      if (!isInWhole && (await stampAt(target)) !== (this.originals.get(path) ?? '')) continue
      delivered.push(path)
      if (isInWhole) continue
      if (removed.has(path)) await rm(target, { force: true })
      else {
        await mkdir(dirname(target), { recursive: true })
        await rename(join(this.folder, path), target)
      }
    }
    for (const folder of whole) {
      const [fresh, live] = [join(this.folder, folder), join(this.home, folder)]
      await mkdir(dirname(live), { recursive: true })
      await (existsSync(live) ? exchange(fresh, live) : rename(fresh, live))
    }
    return delivered
  }

  clear(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true, maxRetries: 3 })
  }
}

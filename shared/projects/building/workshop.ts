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
import { join } from 'node:path'
import { isFolder, isWithin } from '../../base/files'
import { type Bounds, pin, pinName, pinNewName } from '../../base/pin'
import { ifMissing } from '../../base/problem'
import { projectDir } from '../../config/paths'
import { isPrivate } from '../versions'
import { isWalled } from '../wall'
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
  private copies: Stamps = new Map()
  /** Links to what must exist only once: databases, .env and .git. */
  private readonly standIns: string[] = []
  /** A walled app and its build script can leave links in both folders, which must lead nowhere else. */
  private readonly bounds: Bounds

  /** `copied` are paths that are copied even if they are private, because a push may change them. */
  constructor(
    project: string,
    private readonly copied = new Set<string>(),
  ) {
    this.home = realpathSync(projectDir(project))
    this.folder = this.home + WORKSHOP_SUFFIX
    this.bounds = isWalled(project) ? [this.home, this.folder] : undefined
  }

  private async copy(path: string, stats: Stats): Promise<boolean> {
    const [from, to] = [join(this.home, path), join(this.folder, path)]
    if (isPrivate(path) && !isPackage(path) && !this.copied.has(path)) {
      this.standIns.push(path)
      await symlink(from, to)
      return false
    }
    if (stats.isDirectory()) return mkdir(to).then(() => true)
    const copyWhole = async (): Promise<void> => {
      using file = pin(from, this.bounds)
      await copyFile(file.path, to, constants.COPYFILE_FICLONE)
      // Tools that build only what has changed go by these times.
      await utimes(to, stats.atimeMs / 1000, stats.mtimeMs / 1000)
    }
    using name = pinName(from, this.bounds)
    if (stats.isSymbolicLink()) await symlink(await readlink(name.path), to)
    // Packages are linked one file at a time, since some frameworks refuse a node_modules that is a link.
    else if (isPackage(path) || stats.size > LARGE_FILE) await link(name.path, to).catch(copyWhole)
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

  private stampAll(): Promise<Stamps> {
    return stampTree(this.folder, (path) => !this.standIns.includes(path))
  }

  /** From here on, the workshop as it is now counts as unchanged. */
  async startAfresh(): Promise<void> {
    this.copies = await this.stampAll()
  }

  /** Whether the project's own file has changed since it was copied. */
  async wasSavedMeanwhile(path: string): Promise<boolean> {
    return (await stampAt(join(this.home, path))) !== (this.originals.get(path) ?? '')
  }

  /** Finds what the build has changed. Where it wrote down the workshop's path, that becomes the project's. */
  async survey(): Promise<void> {
    const now = await this.stampAll()
    this.written = [...now.keys()].filter((path) => now.get(path) !== this.copies.get(path))
    this.removed = [...this.copies.keys()].filter((path) => !now.has(path))
    for (const path of this.written) {
      const content = await this.read(path)
      // A program or an archive would break if its length changed.
      if (!content?.includes(WORKSHOP_SUFFIX) || content.includes(0)) continue
      using file = pin(join(this.folder, path), this.bounds)
      await writeFile(file.path, content.toString('latin1').replaceAll(WORKSHOP_SUFFIX, ''), 'latin1')
    }
  }

  /** Nothing for a link or a large file. */
  async read(path: string): Promise<Buffer | undefined> {
    const stats = await lstat(join(this.folder, path))
    if (!stats.isFile() || stats.size > LARGE_FILE) return undefined
    using file = pin(join(this.folder, path), this.bounds)
    return await readFile(file.path)
  }

  /** Puts back a file that the build removed. */
  async restore(path: string): Promise<void> {
    this.removed = this.removed.filter((other) => other !== path)
    if (!existsSync(join(this.home, path))) return
    using from = pin(join(this.home, path), this.bounds)
    using to = pinNewName(join(this.folder, path), this.bounds)
    await copyFile(from.path, to.path, constants.COPYFILE_EXCL)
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
      if (!isInWhole && (await this.wasSavedMeanwhile(path))) continue
      delivered.push(path)
      if (isInWhole) continue
      using to = pinNewName(target, this.bounds)
      if (removed.has(path)) await rm(to.path, { force: true })
      else {
        using from = pinName(join(this.folder, path), this.bounds)
        await rename(from.path, to.path)
      }
    }
    for (const folder of whole) {
      using fresh = pinName(join(this.folder, folder), this.bounds)
      using live = pinNewName(join(this.home, folder), this.bounds)
      await (existsSync(live.path) ? exchange : rename)(fresh.path, live.path)
    }
    return delivered
  }

  clear(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true, maxRetries: 3 })
  }
}

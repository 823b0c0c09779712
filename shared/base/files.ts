import { type Dirent, existsSync, readdirSync, statSync } from 'node:fs'
import { type FileHandle, open, readFile, realpath, rename, rm, stat } from 'node:fs/promises'
import { dirname, join, sep } from 'node:path'
import { ifMissing, messageOf, Problem } from './problem'

/** A temporary name in the same folder as `path`, so that renaming to it stays on one file system. */
export const tempBeside = (path: string): string =>
  join(dirname(path), `.nose-${crypto.randomUUID().slice(0, 8)}.tmp`)

type Content = string | Uint8Array | ((file: FileHandle) => Promise<unknown>)

/** Replaces a file whole or not at all, even across a power cut. It keeps its mode, and a link stays a link. */
export async function writeAtomic(path: string, content: Content, mode?: number): Promise<void> {
  const target = (await realpath(path).catch(ifMissing)) ?? path
  const old = await stat(target).catch(ifMissing)
  if (old?.isDirectory()) throw new Problem(`That is a folder, not a file: ${path}`)
  const isDevice = old && !old.isFile()
  const temp = isDevice ? target : tempBeside(target)
  const wanted = mode ?? old?.mode
  try {
    await using file = await open(temp, isDevice ? 'w' : 'wx', wanted)
    await (typeof content === 'function' ? content(file) : file.writeFile(content))
    if (isDevice) return
    if (wanted !== undefined) await file.chmod(wanted)
    await file.sync()
    await rename(temp, target)
  } catch (error) {
    if (!isDevice) await rm(temp, { force: true })
    const { path: failed = temp } = Object(error) as { path?: string }
    throw failed === temp && error instanceof Error ? Object.assign(error, { path }) : error
  }
}

/** Fills a temporary name and then renames it, so that `to` appears whole or not at all. */
export async function appearWhole(to: string, fill: (temp: string) => Promise<void>): Promise<void> {
  const temp = tempBeside(to)
  try {
    await fill(temp)
    await rename(temp, to)
  } catch (error) {
    await rm(temp, { recursive: true, force: true })
    const { path } = Object(error) as { path?: string }
    throw path?.startsWith(temp) ? Object.assign(error as Error, { path: path.replace(temp, to) }) : error
  }
}

/** A JSON file that says which version of its format it holds. */
export class StoredFile<T extends object> {
  constructor(
    readonly path: string,
    private readonly mode = 0o600,
    private readonly version = 1,
  ) {}

  async read(): Promise<T | undefined> {
    const text = await readFile(this.path, 'utf8').catch(ifMissing)
    if (text === undefined) return undefined
    let stored: { version?: number } | null
    try {
      stored = JSON.parse(text)
    } catch (error) {
      throw new Problem(
        `${this.path} is damaged: ${messageOf(error)}`,
        'Restore it from a backup, or delete it.',
      )
    }
    const { version, ...content } = stored ?? {}
    if (version === this.version) return content as T
    throw new Problem(
      `${this.path} has format version ${version}, and this release reads ${this.version}`,
      'Upgrade NOSE Pluto.',
    )
  }

  write(content: T): Promise<void> {
    return writeAtomic(
      this.path,
      `${JSON.stringify({ version: this.version, ...content }, null, 2)}\n`,
      this.mode,
    )
  }
}

/** A fingerprint of a file's inode, size and time, which changes whenever the file does. Empty if there is no such file. */
export function stampOf(path: string): string {
  try {
    const found = statSync(path, { bigint: true, throwIfNoEntry: false })
    return found?.isFile() ? `${found.ino}-${found.size}-${found.mtimeNs}` : ''
  } catch {
    return ''
  }
}

/** Whether `path` is `folder` or lies under it. Both must be absolute. */
export const isWithin = (path: string, folder: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep)

export function isFolder(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false
  } catch {
    return false
  }
}

/** The names in a folder, or none if it cannot be read. */
export function namesIn(folder: string): string[] {
  try {
    return existsSync(folder) ? readdirSync(folder) : []
  } catch {
    return []
  }
}

/** As `namesIn`, with the type of each. */
export function entriesIn(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
  } catch {
    return []
  }
}

// A copy of the code that last started, to run when the project's own code does not.

import {
  chmodSync,
  chownSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { entriesIn, isFolder, StoredFile, stampOf } from '../../shared/base/files'
import { projectDir, projectState } from '../../shared/config/paths'
import { boundsOf, readWithin } from '../../shared/projects/bounds'
import { claimState } from '../../shared/projects/project-state'
import type { Start } from '../../shared/projects/start'
import { isCode } from './code-files'
import type { Sources } from './sources'
import { claimData } from './users'

/** It is written whole at each save, so an app with more code than this has no copy. */
const MAX_COPY_BYTES = 20_000_000
/** In an unpacked copy, the names of the files that came from it. */
const LIST = '.nose-unpacked.json'

/** `files` has each one's content in base64. */
export type Copy = { signature: string; start?: Start; files: Record<string, string> }

export class LastGood {
  private signature?: string

  constructor(private readonly app: string) {}

  private get stored(): StoredFile<Copy> {
    // Under Compose, `backup` reads it through the services' group.
    return new StoredFile(projectState(this.app, 'last-good.json'), 0o640)
  }

  private get folder(): string {
    return projectState(this.app, 'last-good')
  }

  read(): Promise<Copy | undefined> {
    return this.stored.read().catch(() => undefined)
  }

  /** Data is left out, so that old code never brings back old data. */
  private static pathsOf({ stamps, named }: Sources): string[] {
    const isKept = (path: string): boolean => isCode(path) || (named.has(path) && !path.endsWith('.json'))
    return [...stamps.keys()].filter((path) => stamps.get(path) && !path.startsWith('../') && isKept(path))
  }

  static signatureOf(sources: Sources): string {
    const stamps = LastGood.pathsOf(sources).map((path) => [path, sources.stamps.get(path)])
    return Bun.hash(JSON.stringify([sources.start, stamps])).toString(36)
  }

  /** Nothing, if that code is kept already, is too large, or has been changed since. */
  capture(sources: Sources): Copy | undefined {
    const signature = LastGood.signatureOf(sources)
    if (signature === this.signature) return undefined
    const files: Copy['files'] = {}
    let size = 0
    try {
      const bounds = boundsOf(this.app)
      for (const path of LastGood.pathsOf(sources)) {
        const file = join(sources.folder, path)
        size += statSync(file).size
        if (size > MAX_COPY_BYTES) return undefined
        files[path] = readWithin(file, bounds).toString('base64')
        if (stampOf(file) !== sources.stamps.get(path)) return undefined
      }
    } catch {
      return undefined
    }
    return { signature, start: sources.start, files }
  }

  async keep(copy: Copy): Promise<void> {
    this.signature = copy.signature
    claimState(this.app)
    if ((await this.read())?.signature !== copy.signature) await this.stored.write(copy)
  }

  /** Gives a folder with the copy's files, and a link to each other thing in the project. */
  unpack({ files }: Copy): string {
    const { folder } = this
    const { uid } = claimData(this.app)
    this.putAway()
    mkdirSync(folder)
    writeFileSync(join(folder, LIST), JSON.stringify([LIST, ...Object.keys(files)]))
    if (uid !== undefined) chownSync(folder, 0, uid)
    chmodSync(folder, 0o750)
    const folders = new Set(['.'])
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true })
      writeFileSync(join(folder, path), content, { encoding: 'base64', mode: 0o755 })
      for (let inner = dirname(path); !folders.has(inner); inner = dirname(inner)) folders.add(inner)
    }
    for (const inner of folders) {
      for (const { name } of entriesIn(join(projectDir(this.app), inner))) {
        const path = join(inner, name)
        if (!existsSync(join(folder, path)) && !isCode(path))
          symlinkSync(join(projectDir(this.app), path), join(folder, path))
      }
    }
    return folder
  }

  /** Removes the unpacked copy. What the app has written into it goes to the project first. */
  putAway(): void {
    if (!isFolder(this.folder)) return
    const list = stampOf(join(this.folder, LIST)) && readFileSync(join(this.folder, LIST), 'utf8')
    const unpacked = new Set<string>(list ? JSON.parse(list) : [])
    const folders = list ? [''] : []
    for (const inner of folders) {
      for (const entry of entriesIn(join(this.folder, inner))) {
        const path = join(inner, entry.name)
        if (entry.isDirectory() && entry.name !== '__pycache__') folders.push(path)
        else if (entry.isFile() && !unpacked.has(path)) this.carryBack(path)
      }
    }
    rmSync(this.folder, { recursive: true })
  }

  private carryBack(path: string): void {
    const [from, to] = [join(this.folder, path), join(projectDir(this.app), path)]
    const isOlder = statSync(from).mtimeMs < (statSync(to, { throwIfNoEntry: false })?.mtimeMs ?? 0)
    cpSync(from, isOlder ? `${to}.from-last-good` : to)
  }
}

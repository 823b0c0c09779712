// Writes a backup's archive.

import { constants, Database } from 'bun:sqlite'
import { once } from 'node:events'
import type { Stats } from 'node:fs'
import { type FileHandle, lstat, open, readdir, readlink, rm, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { createGzip } from 'node:zlib'
import { type Header, pack } from 'tar-stream'
import { cancelSignal, progress } from '@/terminal'
import { tempBeside } from '../../../shared/base/files'
import { type Pinned, pin } from '../../../shared/base/pin'
import { ifMissing, Problem } from '../../../shared/base/problem'
import { CHUNK_BYTES, readAt } from '../../../shared/text/read'
import { noteLeftOut } from './left-out'
import { realLocation } from './tree'

const SQLITE_HEADER = 'SQLite format 3\0'

/** Nothing if it is gone. If an app has swapped it for a link, the backup fails rather than leave it out unseen. */
function pinIfThere(real: string): Pinned | undefined {
  try {
    return pin(real, [real])
  } catch (error) {
    return ifMissing(error)
  }
}

export class Archive {
  files = 0
  private bytes = 0
  private readonly tar = pack()
  private readonly written: Promise<void>

  /** `path` is the archive's final path. Temporary copies of databases are made beside it. */
  constructor(
    output: FileHandle,
    private readonly path: string,
  ) {
    this.written = pipeline(this.tar, createGzip({ level: 3 }), async (chunks: AsyncIterable<Buffer>) => {
      for await (const chunk of chunks) await output.writeFile(chunk)
    })
    this.written.catch(() => {})
  }

  private async add(
    header: Partial<Header> & { name: string },
    chunks: Iterable<Buffer> | AsyncIterable<Buffer> = [],
  ): Promise<void> {
    // A write has failed. Awaiting it throws the real cause.
    if (this.tar.destroyed) await this.written
    const { promise: added, resolve } = Promise.withResolvers()
    const entry = this.tar.entry(header, resolve).on('error', () => {})
    for await (const chunk of chunks) {
      cancelSignal().throwIfAborted()
      this.bytes += chunk.length
      progress('backup', this.bytes)
      if (!entry.write(chunk)) await Promise.race([once(entry, 'drain').catch(() => {}), this.written])
    }
    if (header.type === 'file') entry.end(undefined)
    await Promise.race([added, this.written])
  }

  addText(name: string, text: string): Promise<void> {
    return this.add({ name, type: 'file', mode: 0o600, size: Buffer.byteLength(text) }, [Buffer.from(text)])
  }

  private async addOpen(name: string, file: FileHandle, { mode, mtime }: Stats): Promise<void> {
    const { size } = await file.stat()
    // The tar header already has the size, so a file that shrinks meanwhile is padded with zeros.
    async function* chunks(): AsyncGenerator<Buffer> {
      for (let at = 0; at < size; at += CHUNK_BYTES) {
        const length = Math.min(CHUNK_BYTES, size - at)
        yield Buffer.concat([await readAt(file, at, length)], length)
      }
    }
    await this.add({ name, type: 'file', mode, mtime, size }, chunks())
    this.files++
  }

  /** Has SQLite make a consistent copy of a database, even while an app writes to it. */
  private async addDatabase(name: string, path: string, stats: Stats): Promise<void> {
    const copy = tempBeside(this.path)
    try {
      await (await open(copy, 'wx', 0o600)).close()
      using db = new Database(path, constants.SQLITE_OPEN_READONLY | constants.SQLITE_OPEN_NOFOLLOW)
      db.run('PRAGMA busy_timeout = 10000')
      db.run('VACUUM INTO ?', [copy])
      await using file = await open(copy)
      await this.addOpen(name, file, stats)
    } finally {
      await rm(copy, { force: true })
    }
  }

  /** Links are kept as links. */
  async addTree(name: string, path: string, skip: (path: string) => boolean): Promise<void> {
    await this.addEntry(name, path, await realLocation(path), skip)
  }

  /** `real` is `path` with no link in it. Gives whether it was a database, whose journal is then not needed. */
  private async addEntry(
    name: string,
    path: string,
    real: string,
    skip: (path: string) => boolean,
  ): Promise<boolean> {
    if (skip(path)) return false
    const seen = await lstat(real).catch(ifMissing)
    if (!seen) noteLeftOut(path)
    if (seen?.isSymbolicLink()) await this.add({ name, type: 'symlink', linkname: await readlink(real) })
    using pinned = seen && !seen.isSymbolicLink() ? pinIfThere(real) : undefined
    if (!pinned) return false
    const stats = await stat(pinned.path)
    const named = (error: object): never => {
      throw Object.assign(error, { path })
    }
    if (stats.isDirectory()) {
      await this.add({ name, type: 'directory', mode: stats.mode })
      const databases = new Set<string>()
      for (const child of ((await readdir(pinned.path).catch(ifMissing).catch(named)) ?? []).sort()) {
        if (
          !databases.has(child.replace(/-(?:wal|shm|journal)$/, '')) &&
          (await this.addEntry(`${name}/${child}`, join(path, child), join(real, child), skip))
        )
          databases.add(child)
      }
    }
    if (!stats.isFile()) return false
    await using file = await open(pinned.path).catch(named)
    if ((await readAt(file, 0, SQLITE_HEADER.length)).toString() === SQLITE_HEADER) {
      try {
        await this.addDatabase(name, real, stats)
        return true
      } catch (error) {
        // A damaged database is kept byte for byte.
        if (!/^SQLITE_(?:CORRUPT|NOTADB)/.test(Object(error).code))
          throw new Problem(`Could not copy the database ${path}: ${Object(error).message}`)
      }
    }
    await this.addOpen(name, file, stats)
    return false
  }

  finish(): Promise<void> {
    this.tar.finalize()
    return this.written
  }
}

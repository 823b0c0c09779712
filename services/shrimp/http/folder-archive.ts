// A folder as a .tar.gz, made while it is being downloaded, so that its size costs no memory.

import { constants } from 'node:fs'
import { lstat, open, readdir, readlink } from 'node:fs/promises'
import { basename } from 'node:path'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { createGzip } from 'node:zlib'
import { type Pack, pack } from 'tar-stream'
import { decodeAs } from '../../../shared/base/decode'
import { ifMissing } from '../../../shared/base/problem'

/** Links stay links. Sockets and devices are left out. The path is bytes, since a name need not be UTF-8. */
async function add(tar: Pack, path: Buffer, name: string): Promise<void> {
  const stats = await lstat(path).catch(ifMissing)
  if (!stats) return
  const header = { name, mode: stats.mode, mtime: stats.mtime }
  if (stats.isSymbolicLink()) tar.entry({ ...header, type: 'symlink', linkname: await readlink(path) })
  if (stats.isDirectory()) {
    tar.entry({ ...header, type: 'directory' })
    for (const child of (await readdir(path, 'buffer')).sort(Buffer.compare))
      await add(
        tar,
        Buffer.concat([path, Buffer.from('/'), child]),
        `${name}/${decodeAs(child, 'utf-8').text}`,
      )
  }
  if (!stats.isFile()) return
  await using file = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW)
  // The header promises a size, so a log that grows meanwhile is cut there. One that shrinks fails the download.
  const { size } = await file.stat()
  const content = size > 0 ? file.createReadStream({ end: size - 1, autoClose: false }) : Readable.from([])
  await pipeline(content, tar.entry({ ...header, size }))
}

export function folderArchive(path: string): ReadableStream {
  const tar = pack()
  const gzip = createGzip({ level: 3 })
  pipeline(tar, gzip).catch(() => {})
  add(tar, Buffer.from(path), basename(path) || 'root').then(
    () => tar.finalize(),
    (error) => tar.destroy(error),
  )
  return Readable.toWeb(gzip) as unknown as ReadableStream
}

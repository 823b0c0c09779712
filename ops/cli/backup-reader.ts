// Reads a backup's archive, and refuses whatever a backup would not hold.

import { createReadStream } from 'node:fs'
import { dirname } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { createGunzip } from 'node:zlib'
import { extract, type Header } from 'tar-stream'
import { errorCode, messageOf, Problem } from '../../shared/base/problem'
import { BACKED_UP_STATE, BACKUP_END, BACKUP_HEADER, BACKUP_VERSION } from '../../shared/config/backup-layout'
import { shorten } from '../../shared/values/print'

export type BackupEntry = Header & { content: AsyncIterable<Buffer> }

async function checkHeader(file: string, { name, size = 0, content }: BackupEntry): Promise<void> {
  if (name !== BACKUP_HEADER || size > 10_000) throw new Problem(`${file} is not a NOSE Pluto backup`)
  const { version } = JSON.parse(Buffer.concat(await Array.fromAsync(content)).toString())
  if (version !== BACKUP_VERSION)
    throw new Problem(
      `${file} has format version ${version}, and this release reads ${BACKUP_VERSION}`,
      'Upgrade NOSE Pluto.',
    )
}

/** What Linux takes. */
const MAX_NAME = { path: 4096, part: 255 }

const isPath = (text: string | null | undefined): boolean =>
  Boolean(text) && text!.length < MAX_NAME.path && !text!.includes('\0')

function isSafe({ name, type, linkname }: BackupEntry): boolean {
  if (!isPath(name) || (type === 'symlink' && !isPath(linkname))) return false
  const parts = name.split('/')
  const isKnown =
    parts[0] === 'projects'
      ? parts.length > 1
      : parts[0] === 'state' && BACKED_UP_STATE.test(parts.slice(1).join('/'))
  const isPlain = parts.every((part) => !['', '.', '..'].includes(part) && part.length <= MAX_NAME.part)
  return isKnown && isPlain && ['file', 'directory', 'symlink'].includes(type ?? '')
}

/** Notes the type of an entry and of its folders. False if one had another, so nothing goes through a link. */
function fitsAmong(types: Map<string, Header['type']>, { name, type }: BackupEntry): boolean {
  if (types.has(name) && (types.get(name) !== type || type === 'symlink')) return false
  types.set(name, type)
  let folder = dirname(name)
  for (; folder !== '.' && !types.has(folder); folder = dirname(folder)) types.set(folder, 'directory')
  return folder === '.' || types.get(folder) === 'directory'
}

/** Visits each file, folder and link. It fails unless the archive is whole. */
export async function readBackup(
  file: string,
  visit: (entry: BackupEntry) => Promise<void> | void,
): Promise<void> {
  const tar = extract()
  const reading = pipeline(createReadStream(file), createGunzip(), tar).then(
    () => undefined,
    (error: unknown) => error,
  )
  const types = new Map<string, Header['type']>()
  let last: string | undefined
  try {
    for await (const stream of tar) {
      const entry = {
        ...stream.header,
        name: stream.header.name.replace(/\/$/, ''),
        content: stream.on('error', () => {}) as AsyncIterable<Buffer>,
      }
      if (last === undefined) await checkHeader(file, entry)
      else if (entry.name !== BACKUP_END && !(isSafe(entry) && fitsAmong(types, entry)))
        throw new Problem(
          `${file} holds ${JSON.stringify(shorten(entry.name, 200))}, which does not belong in a backup`,
        )
      else if (entry.name !== BACKUP_END) await visit(entry)
      last = entry.name
      stream.resume()
    }
    const failure = await reading
    if (failure || last !== BACKUP_END) throw failure ?? new Error('its end is missing')
  } catch (error) {
    if (error instanceof Problem || /^E[A-Z]+$/.test(errorCode(error) ?? '')) throw error
    const isOther = last === undefined && errorCode(error) !== 'Z_BUF_ERROR'
    throw new Problem(
      isOther ? `${file} is not a NOSE Pluto backup` : `${file} is cut off or damaged: ${messageOf(error)}`,
    )
  }
}

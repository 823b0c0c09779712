// A cartridge: a PNG with a project in one extra chunk. docs/games.md describes the format.

import { createHash } from 'node:crypto'
import { crc32, gunzipSync, gzipSync } from 'node:zlib'
import * as v from 'valibot'
import { errorCode, Problem } from '../../../shared/base/problem'
import { isProjectName } from '../../../shared/config/names'
import { LABEL_FILE } from '../../../shared/games/host'
import { isPrivate } from '../../../shared/projects/versions'
import { formatSize, shorten } from '../../../shared/values/print'
import { drawLabel, LABEL } from './label'

export type CartridgeFile = { path: string; bytes: Uint8Array; executable?: boolean }
export type Cartridge = { name: string; files: CartridgeFile[] }

/** Limits on the unpacked contents, which are held in memory. A cartridge should also fit in an email. */
export const MAX_CARTRIDGE = { bytes: 64_000_000, files: 5000, index: 2_000_000 }
const VERSION = 1
const CHUNK = 'noSe'
const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1')
const END_LENGTH = 12

const Index = v.strictObject({
  name: v.pipe(v.string(), v.check(isProjectName)),
  files: v.array(
    v.looseObject({
      path: v.string(),
      size: v.pipe(v.number(), v.integer(), v.minValue(0)),
      executable: v.optional(v.boolean()),
    }),
  ),
})

const sha256 = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes).digest()
const damaged = (why: string): Problem =>
  new Problem(
    `This cartridge is damaged: ${why}`,
    'Ask for it to be sent again, as a file and not as a photo.',
  )
export const tooLarge = (): Problem =>
  new Problem(`A cartridge holds at most ${formatSize(MAX_CARTRIDGE.bytes)} in ${MAX_CARTRIDGE.files} files`)

function uint32(number: number): Buffer {
  const bytes = Buffer.alloc(4)
  bytes.writeUInt32BE(number)
  return bytes
}

/** Puts the index and the files' bytes, compressed, into a label's PNG. */
export function embed(label: Uint8Array, index: object, contents: Uint8Array[]): Buffer {
  const text = Buffer.from(JSON.stringify(index))
  const packed = gzipSync(Buffer.concat([uint32(text.length), text, ...contents]))
  const chunk = Buffer.concat([Buffer.from(CHUNK), Buffer.of(VERSION), sha256(packed), packed])
  return Buffer.concat([
    label.subarray(0, -END_LENGTH),
    uint32(chunk.length - CHUNK.length),
    chunk,
    uint32(crc32(chunk)),
    label.subarray(-END_LENGTH),
  ])
}

export const labelOf = ({ name, files }: Cartridge): Uint8Array =>
  drawLabel(name, files.find(({ path }) => path === LABEL_FILE)?.bytes)

export function writeCartridge({ name, files }: Cartridge, label = labelOf({ name, files })): Buffer {
  checkPaths(files.map(({ path }) => path))
  const index = {
    name,
    files: files.map(({ path, bytes, executable }) => ({
      path,
      size: bytes.length,
      executable: executable || undefined,
    })),
  }
  return embed(
    label,
    index,
    files.map(({ bytes }) => bytes),
  )
}

function chunkOf(png: Buffer): Buffer {
  const resend = 'Chat apps change pictures. Ask for it to be sent as a file, or in a zip.'
  if (png.length < 24 || !png.subarray(0, 8).equals(SIGNATURE))
    throw new Problem(
      'This is not a cartridge: it is not a PNG file',
      `If it was one, it has been converted. ${resend}`,
    )
  for (let at = 8; at + 8 <= png.length; at += png.readUInt32BE(at) + 12) {
    if (png.toString('latin1', at + 4, at + 8) !== CHUNK) continue
    if (at + 12 + png.readUInt32BE(at) > png.length) throw damaged('its end is cut off')
    return png.subarray(at + 8, at + 8 + png.readUInt32BE(at))
  }
  const hasLabelsShape =
    Math.abs(png.readUInt32BE(16) / png.readUInt32BE(20) - LABEL.width / LABEL.height) < 0.01
  if (hasLabelsShape)
    throw new Problem(
      'This looks like a cartridge’s label, but the project in it was stripped out, as happens when a picture is resized',
      resend,
    )
  throw new Problem(
    'This is a plain picture, not a cartridge',
    `If it was one, the project has been stripped out. ${resend}`,
  )
}

function inflate(chunk: Buffer): Buffer {
  const [version = 0, packed] = [chunk[0], chunk.subarray(33)]
  if (version > VERSION)
    throw new Problem(
      `This cartridge has format version ${version}, and this release reads ${VERSION}`,
      'Upgrade NOSE Pluto.',
    )
  if (version !== VERSION || !sha256(packed).equals(chunk.subarray(1, 33)))
    throw damaged('its checksum is wrong')
  try {
    return gunzipSync(packed, { maxOutputLength: MAX_CARTRIDGE.bytes + MAX_CARTRIDGE.index })
  } catch (error) {
    throw errorCode(error) === 'ERR_BUFFER_TOO_LARGE' ? tooLarge() : damaged('it cannot be inflated')
  }
}

function checkPaths(paths: string[]): void {
  const [files, folders] = [new Set<string>(), new Set<string>()]
  for (const path of paths) {
    const refuse = (why: string): Problem =>
      new Problem(`A cartridge cannot hold ${JSON.stringify(shorten(path, 80))}: ${why}`)
    const parts = path.split('/')
    if (parts.some((part) => ['', '.', '..'].includes(part)) || /\\|^[a-z]:/i.test(path))
      throw refuse('that path leaves the project')
    if (
      /[\p{Cc}\p{Cs}]/u.test(path) ||
      path.length > 500 ||
      parts.some((part) => Buffer.byteLength(part) > 255)
    )
      throw refuse('that name is too long, or has control characters')
    const steps = parts.map((_, i) => parts.slice(0, i + 1).join('/'))
    if (steps.some((step) => isPrivate(step) || /(?:^|\/)\.git$/i.test(step)))
      throw refuse('secrets, data, .git and node_modules stay out')
    if (folders.has(path) || steps.some((step) => files.has(step))) throw refuse('that name is used twice')
    files.add(path)
    for (const step of steps.slice(0, -1)) folders.add(step)
  }
}

export function readCartridge(png: Buffer): Cartridge {
  const content = inflate(chunkOf(png))
  let index: v.InferOutput<typeof Index>
  let at: number
  try {
    at = 4 + content.readUInt32BE(0)
    index = v.parse(Index, JSON.parse(content.toString('utf8', 4, Math.min(at, MAX_CARTRIDGE.index))))
  } catch {
    throw damaged('its list of files cannot be read')
  }
  if (index.files.length > MAX_CARTRIDGE.files || content.length - at > MAX_CARTRIDGE.bytes) throw tooLarge()
  checkPaths(index.files.map(({ path }) => path))
  const files = index.files.map(({ path, size, executable, ...other }) => {
    if (Object.keys(other).length > 0)
      throw new Problem(
        `A cartridge holds only plain files, and ${JSON.stringify(path)} is a link or something else`,
      )
    at += size
    return { path, executable, bytes: content.subarray(at - size, at) }
  })
  if (at !== content.length) throw damaged('its files do not have the sizes that it lists')
  return { name: index.name, files }
}

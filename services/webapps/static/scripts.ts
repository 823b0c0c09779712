// Whether a request for a .ts file wants it bundled, or wants the file itself.

import { posix } from 'node:path'
import type { Site } from '../../../shared/projects/sites'
import { type Found, publicFile } from './files'
import { pathToRead } from './pinned'

const PACKET = { bytes: 188, first: 0x47 }
/** Script tags are looked for in this much of a page. */
const PAGE_BYTES = 256_000

const startOf = (site: Site, found: Found): Promise<Uint8Array> =>
  Bun.file(pathToRead(site, found)).slice(0, 1024).bytes()

const isText = (bytes: Uint8Array): boolean => !bytes.some((byte) => byte < 9)

/** An MPEG transport stream is .ts too. An encrypted one is told only by not being text. */
export async function isVideo(site: Site, found: Found): Promise<boolean> {
  if (!found.name.endsWith('.ts')) return false
  const bytes = await startOf(site, found)
  const isUtf16 = bytes[0]! + bytes[1]! === 0xff + 0xfe
  const hasPackets = [0, 1, 2].every((packet) => bytes[packet * PACKET.bytes] === PACKET.first)
  return hasPackets || (!isText(bytes) && !isUtf16)
}

/** Whether the front page, or the one beside the file, runs it with a script tag. */
async function isInScriptTag(site: Site, name: string): Promise<boolean> {
  for (const folder of new Set(['/', posix.dirname(name)])) {
    const page = publicFile(site, posix.join(folder, 'index.html'))
    const html = page ? await Bun.file(pathToRead(site, page)).slice(0, PAGE_BYTES).text() : ''
    for (const [tag] of html.matchAll(/<script\b[^<>]*>/gi)) {
      const source = /\ssrc\s*=\s*["']?([^\s"'>?#]+)/i.exec(tag)?.[1]
      if (source && posix.resolve(folder, source) === name && !tag.includes('text/babel')) return true
    }
  }
  return false
}

export async function isLoadedAsScript(
  site: Site,
  found: Found,
  { url, headers }: Request,
): Promise<boolean> {
  if (new URL(url).searchParams.has('raw')) return false
  const purpose = headers.get('sec-fetch-dest')
  if (purpose) return /script|worker|worklet/.test(purpose)
  // Browsers say what they want a file for only over HTTPS and on localhost, and other programs never do.
  if (headers.get('accept')?.includes('text/html')) return false
  if (await isInScriptTag(site, found.name)) return true
  const isBrowser = headers.get('user-agent')?.startsWith('Mozilla/') ?? false
  // Pages fetch .jsx to compile it themselves, and Qt's translations are XML in .ts files.
  return (
    isBrowser &&
    !/\.(?:jsx|d\.ts)$/.test(found.name) &&
    !Buffer.from(await startOf(site, found)).includes('<?xml')
  )
}

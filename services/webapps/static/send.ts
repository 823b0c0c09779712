// A file as a response: its validators, its ranges, and the encoding that the visitor accepts.

import type { Stats } from 'node:fs'
import type { Site } from '../../../shared/projects/sites'
import { type Encoding, type Found, type OnDisk, publicFile, SUFFIXES } from './files'
import { isMarkdownPage, renderMarkdown } from './markdown'
import { pathToRead } from './pinned'

export type Content = {
  body: Blob
  type: string
  /** Changes whenever the body does. */
  version: string
  modified?: Date
  /** How the body is compressed, if it is. */
  encoding?: Encoding
  /** Only a file can be sent in ranges. */
  isFile: boolean
}

const COMPRESSIBLE = /^text\/|json|javascript|xml|wasm/
/** Smaller files gain nothing. Larger ones are compressed as they are sent, and not held in memory. */
const COMPRESS = { least: 256, inMemory: 256_000 }

export function typeOf(name: string): string {
  if (name.endsWith('/apple-app-site-association')) return 'application/json'
  if (/\.jxl$/i.test(name)) return 'image/jxl'
  // With no charset, a browser shows UTF-8 as Latin-1.
  return Bun.file(name).type.replace(/^text\/[^;]*$/, '$&;charset=utf-8')
}

function accepts(request: Request, encoding: Encoding): boolean {
  const offers = (request.headers.get('accept-encoding') ?? '').toLowerCase().replaceAll(' ', '').split(',')
  const offerOf = (name: string): string | undefined => offers.find((offer) => offer.split(';')[0] === name)
  const offer = offerOf(encoding) ?? offerOf('*')
  return offer !== undefined && !/;q=0(?:\.0*)?$/.test(offer)
}

/** A compressed copy that is older than its file is out of date. Some compressors keep only whole seconds. */
const isCurrent = (copy: Stats, file: Stats): boolean =>
  copy.mtimeMs >= file.mtimeMs || copy.mtimeMs === Math.floor(file.mtimeMs / 1000) * 1000

function bestCopy(site: Site, found: Found, request: Request): OnDisk & { encoding?: Encoding } {
  if (request.headers.has('range') || isMarkdownPage(found)) return found
  for (const [encoding, suffix] of SUFFIXES) {
    const copy = accepts(request, encoding) && publicFile(site, found.name + suffix)
    if (copy && (found.encoding || isCurrent(copy.stats, found.stats))) return { ...copy, encoding }
  }
  return found
}

export async function contentOf(site: Site, found: Found, request?: Request): Promise<Content> {
  const copy = request ? bestCopy(site, found, request) : found
  const { stats, encoding } = copy
  const path = pathToRead(site, copy)
  const isFile = !isMarkdownPage(found)
  const body = isFile ? Bun.file(path) : await renderMarkdown(path, found.path)
  const version = [stats.ino, stats.size, Math.round(stats.mtimeMs * 1000)]
    .map((n) => n.toString(36))
    .join('-')
  const type = isFile ? typeOf(found.encoding ? found.name : found.path) : body.type
  return { body, type, version, modified: stats.mtime, encoding, isFile }
}

const unpacked = (body: Blob, encoding: Encoding): ReadableStream =>
  body.stream().pipeThrough(new DecompressionStream((encoding === 'br' ? 'brotli' : encoding) as 'gzip'))

async function gzipped(body: Blob): Promise<BodyInit> {
  if (body.size <= COMPRESS.inMemory) return Bun.gzipSync(await body.bytes())
  return body.stream().pipeThrough(new CompressionStream('gzip'))
}

export type Sending = {
  status?: number
  /** The content at this address will never change. */
  isImmutable?: boolean
  /** Makes the owner's changes to the headers. */
  adjust?(headers: Headers): void
}

export async function send(content: Content, request: Request, sending: Sending): Promise<Response> {
  const { body, type, version, modified, encoding, isFile } = content
  const { status = 200, isImmutable, adjust } = sending
  const asked = (name: string): string => (status === 200 && request.headers.get(name)) || ''
  const headers = new Headers({
    'content-type': type,
    // With no-cache, browsers ask each time, so a save shows at once.
    'cache-control': isImmutable ? 'max-age=31536000, immutable' : 'no-cache',
    'x-content-type-options': 'nosniff',
  })
  adjust?.(headers)
  headers.append('vary', 'accept-encoding')

  const mustUnpack = encoding && (!accepts(request, encoding) || asked('range'))
  const mustPack =
    !encoding &&
    // The owner says that the file is compressed already.
    !headers.has('content-encoding') &&
    body.size >= COMPRESS.least &&
    COMPRESSIBLE.test(type) &&
    accepts(request, 'gzip') &&
    !asked('range')
  if (mustUnpack) headers.delete('content-encoding')
  else if (encoding || mustPack) headers.set('content-encoding', encoding ?? 'gzip')

  const etag = `"${version}${mustPack ? '-gzip' : mustUnpack ? '-plain' : ''}"`
  const date = modified?.toUTCString()
  if (status === 200) {
    headers.set('etag', etag)
    headers.set('accept-ranges', isFile && !mustUnpack ? 'bytes' : 'none')
    if (date) headers.set('last-modified', date)
  } else headers.set('cache-control', 'no-cache')
  // A download that is resumed with one of these must not get the rest of a newer file.
  const isOtherFile = asked('if-match')
    ? !asked('if-match').includes(etag) && asked('if-match') !== '*'
    : Date.parse(date ?? '') > Date.parse(asked('if-unmodified-since'))
  if (isOtherFile) return new Response(null, { status: 412 })
  const isFresh = asked('if-none-match')
    ? asked('if-none-match').includes(etag) || asked('if-none-match') === '*'
    : asked('if-modified-since') === date
  if (isFresh) return new Response(null, { status: 304, headers })

  if (mustUnpack) return new Response(unpacked(body, encoding), { status, headers })
  if (mustPack) return new Response(await gzipped(body), { status, headers })
  // Bun applies a Range to any file, so one that was meant for another file must get a plain stream.
  const isRangeStale =
    request.headers.has('range') &&
    (status !== 200 || (asked('if-range') && ![etag, date].includes(asked('if-range'))))
  return new Response(isRangeStale ? body.stream().pipeThrough(new TransformStream()) : body, {
    status,
    headers,
  })
}

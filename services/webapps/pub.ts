// A project's pub/ folder, served without waking its app.

import { realpathSync, type Stats, statSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { basename, join, relative } from 'node:path'
import { decodeText } from '../../shared/base/decode'
import { projectDir } from '../../shared/config/paths'
import { document } from './pages'

export type Found = { path: string; stats: Stats; isMarkdown: boolean; needsSlash: boolean }

const COMPRESSIBLE = /^text\/|json|javascript|xml|wasm/
/** Smaller files gain nothing. Larger ones are compressed as they are sent, and not held in memory. */
const COMPRESS = { least: 256, inMemory: 256_000 }
/** Rendering holds up every app's requests, so a larger file is served as it is. */
const MAX_MARKDOWN_BYTES = 1_000_000

const isHidden = (path: string): boolean => /(?:^|\/)\./.test(path.replace(/^\/?\.well-known(?:\/|$)/, ''))

/** The file's real path, if that is still in pub/. pub/ itself may be a link to another folder of the project. */
function realFile(app: string, name: string): Pick<Found, 'path' | 'stats'> | undefined {
  try {
    const pub = join(projectDir(app), 'pub')
    const stats = statSync(pub + name, { throwIfNoEntry: false })
    if (!stats?.isFile()) return undefined
    const [project, root, path] = [projectDir(app), pub, pub + name].map((place) => realpathSync(place)) as [
      string,
      string,
      string,
    ]
    return root === project || isHidden(relative(project, root)) || isHidden(relative(root, path))
      ? undefined
      : { path, stats }
  } catch {
    return undefined
  }
}

export function findPublic(app: string, pathname: string): Found | undefined {
  let name: string
  try {
    name = decodeURIComponent(pathname)
  } catch {
    return undefined
  }
  if (isHidden(name)) return undefined
  const endings = name.endsWith('/')
    ? ['index.html', 'index.md']
    : ['', '.html', '.md', '/index.html', '/index.md']
  // macOS writes é as two characters, and browsers send it as one.
  for (const spelling of new Set([name, name.normalize('NFC'), name.normalize('NFD')])) {
    for (const ending of endings) {
      const file = realFile(app, spelling + ending)
      if (file)
        return {
          ...file,
          isMarkdown: ending.endsWith('.md') && file.stats.size <= MAX_MARKDOWN_BYTES,
          needsSlash: ending.startsWith('/'),
        }
    }
  }
  return undefined
}

async function renderMarkdown(path: string): Promise<Blob> {
  const [, front = '', text = ''] = /^(---\n\w[\w-]*:.*?\n---(?:\n|$))?(.*)$/s.exec(
    decodeText(await readFile(path)).replace(/\r\n?/g, '\n'),
  )!
  const title =
    /^title:\s*["']?(.*?)["']?$/m.exec(front)?.[1] ?? /^#+ +(.*)/m.exec(text)?.[1] ?? basename(path, '.md')
  return new Blob([document(title, Bun.markdown.html(text, { headings: { ids: true } }))], {
    type: 'text/html;charset=utf-8',
  })
}

const contentOf = async ({ path, isMarkdown }: Found): Promise<Blob> =>
  isMarkdown ? renderMarkdown(path) : Bun.file(path)

export async function servePublic(found: Found, request: Request, url: URL): Promise<Response> {
  if (found.needsSlash)
    return new Response(null, {
      status: 301,
      headers: {
        location: `${url.pathname.replace(/^\/+/, '/')}/${url.search}`,
        'cache-control': 'no-cache',
      },
    })
  const asked = (name: string): string => request.headers.get(name) ?? ''
  const { size, mtimeMs, mtime, ino } = found.stats
  const content = await contentOf(found)
  const isCompressed =
    size >= COMPRESS.least &&
    COMPRESSIBLE.test(content.type) &&
    /\bgzip\b(?!;\s*q=0(?![.\d]*[1-9]))/.test(asked('accept-encoding')) &&
    !asked('range')
  const etag = `"${[ino, size, Math.round(mtimeMs * 1000)].map((number) => number.toString(36)).join('-')}${isCompressed ? '-gzip' : ''}"`
  const headers = {
    etag,
    'last-modified': mtime.toUTCString(),
    'content-type': content.type,
    // Browsers ask each time, so a save shows at once.
    'cache-control': 'no-cache',
    'accept-ranges': found.isMarkdown ? 'none' : 'bytes',
    'x-content-type-options': 'nosniff',
    vary: 'accept-encoding',
  }
  const isFresh = asked('if-none-match')
    ? asked('if-none-match').includes(etag) || asked('if-none-match') === '*'
    : asked('if-modified-since') === headers['last-modified']
  if (isFresh) return new Response(null, { status: 304, headers })
  if (isCompressed) {
    const body =
      size <= COMPRESS.inMemory
        ? Bun.gzipSync(await content.bytes())
        : content.stream().pipeThrough(new CompressionStream('gzip'))
    return new Response(body, { headers: { ...headers, 'content-encoding': 'gzip' } })
  }
  // Bun applies a Range to any file, so one that was meant for an older file must get a plain stream.
  const isRangeStale = asked('if-range') && ![etag, headers['last-modified']].includes(asked('if-range'))
  return new Response(isRangeStale ? content.stream().pipeThrough(new TransformStream()) : content, {
    headers,
  })
}

export async function notFoundFile(app: string): Promise<Response | undefined> {
  const found = findPublic(app, '/404')
  const content = found && (await contentOf(found))
  return (
    content &&
    new Response(await content.bytes(), {
      status: 404,
      headers: { 'content-type': content.type, 'cache-control': 'no-cache' },
    })
  )
}

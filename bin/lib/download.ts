import { cancelSignal, progress } from '@/terminal'
import { decodeText, isBinary, sniff } from '../../shared/base/decode'
import { messageOf, Problem } from '../../shared/base/problem'
import { formatNamed, formatOfPath, parseAs } from '../../shared/formats'
import { kindOf } from '../../shared/text/kinds'
import { toJson } from '../../shared/values/convert'
import { formatSize, shorten, toText } from '../../shared/values/print'
import { isRow, type Row, type Value } from '../../shared/values/value'

/** Parsed, a body takes several times its size in memory. */
const MAX_FETCH_BYTES = 100_000_000

export type Download = { url: URL; type: string; chunks(limit: number): AsyncGenerator<Uint8Array> }

function toUrl(address: string): URL {
  const scheme = address.includes('://')
    ? ''
    : /^(?:[\w.-]*localhost|[\d.]+)(?:[:/]|$)/.test(address)
      ? 'http://'
      : 'https://'
  const url = URL.parse(scheme + address)
  if (!url || !/^https?:$/.test(url.protocol)) throw new Problem(`${address} is not an http or https address`)
  return url
}

export function requestOf(method: string | undefined, fields: Row = {}, value?: Value): RequestInit {
  const verb = method?.toUpperCase() ?? (value === undefined ? 'GET' : 'POST')
  // Bun sends a method that it does not know as GET.
  if (!['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'].includes(verb))
    throw new Problem(`"${method}" is not a method`, 'Use GET, HEAD, POST, PUT, PATCH, DELETE or OPTIONS.')
  const headers = new Headers()
  for (const [name, text] of Object.entries(fields)) {
    try {
      if (text !== null) headers.set(name, toText(text))
    } catch {
      // The value is not quoted, since it may be a token.
      throw new Problem(`The header "${name}" has a character that headers cannot hold`)
    }
  }
  if (value === undefined) return { method: verb, headers }
  if (verb === 'GET' || verb === 'HEAD') throw new Problem(`A ${verb} request cannot have a body`)
  const isText = typeof value === 'string'
  if (!headers.has('content-type'))
    headers.set('content-type', isText ? 'text/plain; charset=utf-8' : 'application/json')
  const isForm = isRow(value) && headers.get('content-type')!.includes('x-www-form-urlencoded')
  const form =
    isForm && new URLSearchParams(Object.entries(value).map(([name, item]) => [name, toText(item ?? '')]))
  return { method: verb, headers, body: isText ? value : form ? String(form) : toJson(value) }
}

export async function download(
  address: string,
  seconds: number,
  request: RequestInit = {},
): Promise<Download> {
  const url = toUrl(address)
  const cancelled = cancelSignal()
  const abort = new AbortController()

  /** The time-out applies to each read, so a slow download goes on for as long as data arrives. */
  async function patiently<T>(work: Promise<T>): Promise<T> {
    const timer = setTimeout(() => abort.abort(), Math.min(seconds * 1000, 2 ** 31 - 1))
    try {
      return await work
    } catch (error) {
      cancelled.throwIfAborted()
      if (abort.signal.aborted)
        throw new Problem(
          `Timed out: ${url.host} was silent for ${seconds} s`,
          'Wait longer with timeout=120.',
        )
      throw new Problem(`Could not fetch ${url}: ${messageOf(error)}`)
    } finally {
      clearTimeout(timer)
    }
  }

  const response = await patiently(
    fetch(url, { ...request, signal: AbortSignal.any([cancelled, abort.signal]) }),
  )
  if (!response.ok) {
    // An API says in its answer what was wrong with the request.
    const explains = /json|text\/plain/.test(response.headers.get('content-type') ?? '')
    const reader = explains ? response.body?.getReader() : undefined
    const start = reader && (await patiently(reader.read()).catch(() => undefined))?.value
    abort.abort()
    throw new Problem(
      `HTTP ${response.status} ${response.statusText} from ${url}`,
      start && shorten(decodeText(start).trim(), 300),
    )
  }
  const total = (request.method !== 'HEAD' && Number(response.headers.get('content-length'))) || undefined

  async function* chunks(limit: number): AsyncGenerator<Uint8Array> {
    const reader = response.body?.getReader()
    try {
      for (let done = 0; reader; ) {
        if (Math.max(done, total ?? 0) > limit)
          throw new Problem(
            `${url} is too large: the limit is ${formatSize(limit)}`,
            'Save it to a file with output=NAME.',
          )
        const { value } = await patiently(reader.read())
        if (!value) return
        done += value.length
        progress(`Fetching ${url.host}`, done, total)
        yield value
      }
    } finally {
      abort.abort()
    }
  }
  return { url, type: response.headers.get('content-type') ?? '', chunks }
}

function textOf(bytes: Uint8Array, type: string): string {
  const charset = /charset="?([\w-]+)/i.exec(type)?.[1]
  try {
    if (charset && !/utf-?8/i.test(charset) && !sniff(bytes).mark)
      return new TextDecoder(charset).decode(bytes)
  } catch {
    // With no charset that we know, detect it from the content.
  }
  return decodeText(bytes)
}

export async function readBody({ url, type, chunks }: Download): Promise<Value> {
  const bytes = Buffer.concat(await Array.fromAsync(chunks(MAX_FETCH_BYTES)))
  if (bytes.length === 0) return ''
  if (isBinary(bytes))
    throw new Problem(`${url} is ${kindOf(bytes).name}, and not text`, 'Save it to a file with output=NAME.')
  const subtype = /^\w+\/(?:.*\+|x-)?([\w-]+)/.exec(type.split(';')[0]!)?.[1]?.toLowerCase() ?? 'plain'
  // File hosts serve everything as text/plain, so fall back on the URL's extension.
  const format = ['plain', 'octet-stream'].includes(subtype)
    ? formatOfPath(url.pathname)
    : formatNamed(subtype.replace('tab-separated-values', 'tsv'))
  const text = textOf(bytes, type)
  return format ? parseAs(format, text, {}, url.href) : text
}

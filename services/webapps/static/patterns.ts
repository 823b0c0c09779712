// The patterns in _redirects and _headers: a path or a whole URL, with one `*` and any `:placeholders`.

import { Problem } from '../../../shared/base/problem'

export type Captures = Map<string, string>

/** A request as patterns see it. Its paths are decoded, and there are two if it holds a %2F. */
export type Address = { scheme: string; host: string; paths: string[] }

/** Stands for %2F, which is text within a segment. It is a noncharacter, so no real path holds it. */
const INNER_SLASH = '\uffff'
/** After a letter or a digit a colon is only a colon, as in /wiki/Help:Contents. */
const WILDCARD = /(\*|(?<![\p{L}\p{N}]):[A-Za-z]\w*)/u

function decode(text: string): string {
  const decodeRun = (run: string): string => Buffer.from(run.replaceAll('%', ''), 'hex').toString()
  return text
    .replace(/%2f/gi, INNER_SLASH)
    .replace(/(?:%[\da-f]{2})+/gi, decodeRun)
    .normalize('NFC')
}

export function addressOf(pathname: string, scheme: string, host: string): Address {
  const path = decode(pathname)
  // Files are found by every one of these spellings, so a rule must see them all.
  const paths = [path, path.replaceAll(INNER_SLASH, '/')].map((each) => each.replace(/\/{2,}/g, '/'))
  return { scheme, host: host.replace(/\.?(?::\d+)?$/, ''), paths: [...new Set(paths)] }
}

export class Pattern {
  readonly names: string[] = []
  /** Whether it matches every path. */
  readonly isCatchAll: boolean
  private readonly scheme?: string
  private readonly host?: RegExp
  private readonly path: RegExp
  /** Compared first, so that thousands of rules cost little. */
  private readonly prefix: string

  constructor(text: string) {
    const [, scheme, host, given] = /^(?:(https?):\/\/([^/]+))?(\/.*)?$/i.exec(text) ?? []
    if (!host && !given) throw new Problem('a path must start with /, http:// or https://')
    if (/[?#]/.test(text)) throw new Problem('a path cannot hold ? or #. Match a query with: /path id=:id')
    if (/:\d+$/.test(host ?? '')) throw new Problem('a port cannot be matched')
    const path = (given ?? '/').replace(/\/{2,}/g, '/')
    this.isCatchAll = path === '/*'
    this.scheme = scheme?.toLowerCase()
    if (host) this.host = new RegExp(`^${this.compile(host, '.')}$`, 'i')
    // With or without a slash at the end, it is the same path. /blog/* matches /blog too.
    const source = this.compile(path.replace(/\/$/, ''), '/')
    const whole = path.endsWith('/*') ? source.replace(/\/\(\.\*\)$/, '(?:/(.*))?') : `${source}/?`
    this.path = new RegExp(`^${whole}$`, 's')
    this.prefix = decode(path.split(WILDCARD)[0]!).replace(/\/$/, '')
  }

  private compile(text: string, separator: string): string {
    const compileSegment = (segment: string): string => {
      const [before = '', wildcard, after = '', ...more] = segment.split(WILDCARD)
      // Two could share out a long segment in so many ways that one request would hold up all others.
      if (more.length > 0) throw new Problem('a segment can hold only one * or :placeholder')
      const literal = (part: string): string => decode(part).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
      if (!wildcard) return literal(before)
      const name = wildcard === '*' ? 'splat' : wildcard.slice(1)
      if (this.names.includes(name)) throw new Problem(`${wildcard} can be used only once in a path`)
      this.names.push(name)
      return literal(before) + (wildcard === '*' ? '(.*)' : `([^${separator}]+)`) + literal(after)
    }
    return text
      .split(separator)
      .map(compileSegment)
      .join(separator === '.' ? '\\.' : separator)
  }

  match({ scheme, host, paths }: Address, { anyScheme = false } = {}): Captures | undefined {
    for (const path of paths) {
      const inPath = path.startsWith(this.prefix) && this.path.exec(path)
      if (!inPath) continue
      const inHost = this.host ? this.host.exec(host) : []
      if (!inHost || (this.scheme && !anyScheme && this.scheme !== scheme)) return undefined
      const values = [...inHost.slice(1), ...inPath.slice(1)]
      return new Map(this.names.map((name, i) => [name, values[i] ?? '']))
    }
    return undefined
  }
}

/** What was captured stays text: it cannot add a query, a parameter or a line to where it is put. */
function encode(value: string, isInQuery: boolean): string {
  const text = value.toWellFormed()
  const encoded = isInQuery
    ? encodeURIComponent(text).replaceAll('%2F', '/')
    : encodeURI(text).replace(/[?#]/g, encodeURIComponent)
  return encoded.replaceAll(encodeURI(INNER_SLASH), '%2F')
}

export const fill = (template: string, captures: Captures): string =>
  template.replace(/:([A-Za-z]\w*)/g, (whole, name: string, at: number) =>
    captures.has(name) ? encode(captures.get(name)!, template.lastIndexOf('?', at) >= 0) : whole,
  )

// What the editor in the page and its routes in the shrimp service have in common.

/** Lines and columns count from 1. */
export type Place = { path: string; line?: number; column?: number }
export type Match = Required<Place> & { text: string }
/** `isCut` says that there are more than the limit. */
export type Found<T> = { items: T[]; isCut: boolean }

/** What a save did to a project's app. `text` is the error, or what to do to make it live. */
export type Outcome = { state: 'none' | 'live' | 'off' | 'stale' | 'failed'; text?: string }

/** The text of files as the editor has them, by path. It counts instead of what is on disk. */
export type Documents = Record<string, string>

/** A larger script is generated, and is sent whole with each question, so it gets no language help. */
export const MAX_CHECKED_LENGTH = 1_000_000
/** More than anyone scrolls through. */
export const MAX_MATCHES = 500
/** Characters kept before and after the start of a match, since a minified file is one line. */
const MARGIN = { before: 40, after: 160 }

export const isScript = (path: string): boolean => /\.[cm]?[jt]sx?$/.test(path)

/** TypeScript escapes more characters than we do, so compare paths and never URIs. */
export const uriOf = (path: string): string => `file://${path.split('/').map(encodeURIComponent).join('/')}`
export const pathOfUri = (uri: string): string => decodeURIComponent(uri.replace(/^file:\/\//, ''))

/** The lines that hold `wanted`. Case counts only if it has a capital. */
export function matchesIn(path: string, text: string, wanted: string): Match[] {
  const escaped = wanted.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
  const pattern = new RegExp(escaped, wanted === wanted.toLowerCase() ? 'i' : '')
  if (!pattern.test(text)) return []
  return text.split('\n').flatMap((line, index) => {
    const at = line.search(pattern)
    if (at < 0) return []
    const excerpt = line.slice(Math.max(0, at - MARGIN.before), at + MARGIN.after)
    return { path, line: index + 1, column: at + 1, text: excerpt.trim().toWellFormed() }
  })
}

import { lstatSync } from 'node:fs'
import { isFolder } from '../../../shared/base/files'
import { Problem } from '../../../shared/base/problem'
import { config } from '../../../shared/config/config'

/** Part of a path. `~` and glob characters expand only in bare (unquoted) pieces. */
export type Piece = { text: string; isBare: boolean }

const special = /[*?[\]{}]/

function exists(path: string): boolean {
  try {
    return Boolean(lstatSync(path, { throwIfNoEntry: false }))
  } catch {
    return false
  }
}

function scan(pattern: string): string[] {
  // Scan from the folders before the first wildcard, so that patterns can start with `../` or `/`.
  const fixed = /^(?:(?:\\.|[^*?[{\\/])*\/)*/.exec(pattern)![0]
  const folder = fixed.replace(/\\(.)/g, '$1')
  const rest = pattern.slice(fixed.length)
  if (!isFolder(folder || '.')) return []
  const options = { cwd: folder || '.', onlyFiles: false, dot: /(?:^|\/)\./.test(rest) }
  const found = [...new Bun.Glob(rest.replace(/\/+$/, '')).scanSync(options)]
    .sort()
    .map((path) => folder + path)
  return rest.endsWith('/') ? found.filter(isFolder) : found
}

/** Expands `~` and globs. If a file has exactly this name, it is not treated as a pattern. */
export function matchingPaths(typed: Piece[]): string[] {
  const [first, ...others] = typed as [Piece, ...Piece[]]
  const atHome = first.isBare && /^~(?:\/|$)/.test(first.text)
  const pieces = atHome
    ? [{ text: config().dir, isBare: false }, { ...first, text: first.text.slice(1) }, ...others]
    : typed
  const plain = pieces.map(({ text }) => text).join('')
  const wild = pieces.filter(({ text, isBare }) => isBare && special.test(text))
  if (wild.length === 0 || exists(plain)) return [plain]

  const pattern = pieces
    .map(({ text, isBare }) => text.replace(isBare ? /[\\!]/g : /[*?[\]{}\\!]/g, '\\$&'))
    .join('')
  const found = scan(pattern)
  return found.length > 0 || wild.some(({ text }) => text.includes('*')) ? found : [plain]
}

/** For a command's argument, where a pattern that matches nothing is a mistake. */
export function expandPath(pieces: Piece[]): string[] {
  const found = matchingPaths(pieces)
  if (found.length > 0) return found
  const pattern = pieces.map(({ text }) => text).join('')
  throw new Problem(`Nothing matches ${pattern}`, 'To mean that very name, put it in quotes.')
}

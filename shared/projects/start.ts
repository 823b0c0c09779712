// How a project's server is started, if it has one.

import { realpathSync } from 'node:fs'
import { basename, join } from 'node:path'
import { cachedReader } from '../base/cached-file'
import { stampOf } from '../base/files'
import { manifestIn } from './manifest'
import { findFile, readFileLine, startLineIn } from './start-line'

/** A module runs inside the app's own Bun process. A program is a line for `sh`. Paths are relative to the project. */
export type Start =
  | { kind: 'module'; file: string; args: string[]; env: Record<string, string> }
  | { kind: 'program'; command: string }

const INDEX_FILES = ['index.ts', 'index.tsx']
const USUAL_FILES = ['index', 'main', 'server', 'app', 'src/index', 'src/main', 'src/server'].flatMap(
  (name) => ['ts', 'tsx', 'js', 'mjs', 'cjs', 'jsx'].map((ending) => `${name}.${ending}`),
)
/** What the Node adapters of Astro, SvelteKit and Nuxt build, each with a file that tells it from a site. */
const BUILT_SERVERS = [
  ['dist/server/entry.mjs', 'dist/server/entry.mjs'],
  ['build/index.js', 'build/handler.js'],
  ['.output/server/index.mjs', '.output/server/index.mjs'],
] as const

const moduleAt = (file: string): Start => ({ kind: 'module', file, args: [], env: {} })

const scriptsOf = cachedReader((html) =>
  [...html.matchAll(/<script\b[^>]*\bsrc\s*=\s*["']?([^"'\s>?]+)/gi)].map(([, src]) => join('.', src!)),
)
const signsIn = cachedReader((code) => ({
  listens: /\bBun\.serve\b|\.listen\(\s*[^'"`\s]|\bcreateServer\b|\bserve\(/.test(code),
  exports: /^\s*export\s+default\b|\bas default\b/m.test(code),
}))

/** Beside a page, a file with a usual name is more often the page's script than a server. */
function isServer(folder: string, file: string): boolean {
  const hasPage = ['index.html', 'pub/index.html', 'public/index.html'].some((page) =>
    stampOf(join(folder, page)),
  )
  if (!hasPage) return true
  const { listens = false, exports = false } = signsIn(join(folder, file)) ?? {}
  const scripts = scriptsOf(join(folder, 'index.html'))
  if (INDEX_FILES.includes(file)) return exports || !scripts?.includes(file)
  if (scripts?.includes(file)) return false
  const mayBeBundled = scripts !== undefined || manifestIn(folder)?.scripts.build !== undefined
  return listens || (exports && (!mayBeBundled || basename(file).startsWith('server.')))
}

let nodeIsReal: boolean | undefined

/** Under Compose, `node` is a link to Bun. */
function hasNode(): boolean {
  nodeIsReal ??= realpathSync(Bun.which('node') ?? process.execPath) !== realpathSync(process.execPath)
  return nodeIsReal
}

function startOfLine(folder: string, command: string): Start | undefined {
  const line = readFileLine(command)
  if (!line) return { kind: 'program', command }
  const file = findFile(folder, line.file)
  if (!file) return undefined
  // Real Node runs what was written for it, native addons included.
  if (line.runner === 'node' && hasNode()) return { kind: 'program', command }
  return { kind: 'module', file, args: line.args, env: line.env }
}

export function indexIn(folder: string): Start | undefined {
  const file = INDEX_FILES.find((name) => stampOf(join(folder, name)))
  return file && isServer(folder, file) ? moduleAt(file) : undefined
}

export function startIn(folder: string): Start | undefined {
  const index = indexIn(folder)
  const line = index ? undefined : startLineIn(folder)
  if (index || line) return index ?? startOfLine(folder, line!)
  const manifest = manifestIn(folder)
  if (manifest?.isBroken) return undefined
  const built = BUILT_SERVERS.find(([, sign]) => stampOf(join(folder, sign)))?.[0]
  const file = [manifest?.main && findFile(folder, manifest.main), built, ...USUAL_FILES].find(
    (name) => name && stampOf(join(folder, name)) && (name === built || isServer(folder, name)),
  )
  return file ? moduleAt(file) : undefined
}

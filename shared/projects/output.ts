// What a project's build script has made, and where.

import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { stampOf } from '../base/files'
import { projectState } from '../config/paths'

/** Where build tools put what they make. A build replaces each of these whole. */
export const OUTPUT_FOLDERS = ['dist', 'build', 'out', '_site', '.output', '.next']
/** Folders that hold a site wherever it was built. Others, such as public/, may hold its sources instead. */
const SITE_FOLDERS = ['dist', 'build', 'out', '_site', '.output/public', 'build/client', 'dist/client']
/** What server-rendered frameworks leave in their output. */
const SERVER_FILES = [
  'handler.js',
  'server/entry.mjs',
  'server/index.mjs',
  'server/index.js',
  'server.js',
  'server.mjs',
  'server.cjs',
]

/** The last build that `build` made. Paths are relative to the project. */
export type BuildRecord = {
  /** A digest of the sources that it was made from. */
  sources: string
  /** The output folders and other files that it wrote. */
  made: string[]
  site?: string
  /** Scripts and styles of the build before it, for pages that are still open. */
  kept: string[]
}

export const buildRecordPath = (project: string): string => projectState(project, 'build.json')

const parsed = new Map<string, { stamp: string; value: unknown }>()

/** Parsed again only when the file changes. Nothing, if it is missing or is not JSON. */
function readJson<T>(path: string): T | undefined {
  const stamp = stampOf(path)
  if (!stamp) return undefined
  try {
    if (parsed.get(path)?.stamp !== stamp)
      parsed.set(path, { stamp, value: JSON.parse(readFileSync(path, 'utf8').replace(/^\ufeff/, '')) })
    return parsed.get(path)!.value as T
  } catch {
    return undefined
  }
}

export function lastBuild(project: string): BuildRecord | undefined {
  const record = readJson<BuildRecord & { version: number }>(buildRecordPath(project))
  return record?.version === 1 ? record : undefined
}

export function scriptIn(folder: string, name: string): string | undefined {
  const script = readJson<{ scripts?: Record<string, unknown> }>(join(folder, 'package.json'))?.scripts?.[
    name
  ]
  return typeof script === 'string' && script.trim() ? script : undefined
}

/** Whether a top-level folder of the project holds a server's code, which no visitor may read. */
export function holdsServer(folder: string, output: string): boolean {
  const started = /(?:^|\s)(?:node|bun|deno)\s+(?:(?:run|-\S+)\s+)*(?:\.\/)?([^\s/]+)/.exec(
    scriptIn(folder, 'start') ?? '',
  )
  return started?.[1] === output || SERVER_FILES.some((file) => stampOf(join(folder, output, file)))
}

/** The first of these, or else of the usual folders, that holds a site. */
export const builtSiteIn = (folder: string, ...first: string[]): string | undefined =>
  [...first, ...SITE_FOLDERS].find(
    (site) => stampOf(join(folder, site, 'index.html')) && !holdsServer(folder, site.split('/')[0]!),
  )

/** build/ often holds the scripts that do the building, so there it takes an entry to count. */
export const hasOutput = (folder: string): boolean =>
  [
    'dist',
    'out',
    '_site',
    '.output',
    '.next/BUILD_ID',
    'build/index.html',
    'build/index.js',
    'build/client',
    'build/server',
  ].some((path) => existsSync(join(folder, path)))

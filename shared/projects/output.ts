// What a project's build script has made, and where.

import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { cachedReader } from '../base/cached-file'
import { stampOf } from '../base/files'
import { projectState } from '../config/paths'
import { manifestIn } from './manifest'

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

const readRecord = cachedReader((text): BuildRecord | undefined => {
  try {
    const record = JSON.parse(text)
    return record.version === 1 ? record : undefined
  } catch {
    // The next build writes it again.
    return undefined
  }
})

export const lastBuild = (project: string): BuildRecord | undefined => readRecord(buildRecordPath(project))

export const scriptIn = (folder: string, name: string): string | undefined =>
  manifestIn(folder)?.scripts[name]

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

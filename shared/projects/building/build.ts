// Runs a project's build script, and puts what it made in place only if it succeeded.

import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { isWithin, StoredFile } from '../../base/files'
import { Problem } from '../../base/problem'
import { projectDir } from '../../config/paths'
import { readSecrets } from '../environment'
import { secretIn } from '../leaks'
import { manifestIn } from '../manifest'
import {
  type BuildRecord,
  buildRecordPath,
  builtSiteIn,
  holdsServer,
  lastBuild,
  OUTPUT_FOLDERS,
  scriptIn,
} from '../output'
import { runScript } from '../scripts'
import { siteOf } from '../sites'
import { lockBuild } from './lock'
import { changedSources, digestOf, mayBeSource, stampSources } from './sources'
import { type Stamps, stampAt } from './tree-stamps'
import { Workshop } from './workshop'

export type BuildOptions = {
  signal: AbortSignal
  onLine?(line: string): void
  /** Do nothing if, once it is this build's turn, the last one is up to date. */
  onlyIfChanged?: boolean
}

/** `lines` are the last that the script printed. */
class BuildFailure extends Problem {
  constructor(
    message: string,
    readonly lines: string[],
  ) {
    super(message, 'Nothing was changed.')
  }
}

/** A script or a style with a hash in its name, which an open page or a running server may yet ask for. */
const CHUNK = /(?:\/(?:chunks|immutable)\/.*|[-._](?=[\w-]*[A-Z\d])[\w-]{8,})\.(?:m?js|css)$/
/** An index.html in these is a report or a halfway product. */
const NEVER_A_SITE =
  /(?:^|\/)(?:node_modules|coverage|src|pub|\.(?!output\/public|v(?:ite|ue)press\/dist)[^/]*)\//

const topOf = (path: string): string => path.split('/')[0]!

export async function installIn(
  folder: string,
  project: string,
  { signal, onLine }: BuildOptions,
): Promise<void> {
  const { code, lines } = await runScript(project, ['install', '--no-progress'], {
    cwd: folder,
    signal,
    onLine,
  })
  if (code !== 0) throw new BuildFailure(`The packages of ${project} could not be installed`, lines)
}

export const lacksPackages = (folder: string): boolean =>
  manifestIn(folder)?.packages.some((name) => !existsSync(join(folder, 'node_modules', name))) ?? false

/** The usual folders come first, and then the topmost one in which the build wrote an index.html. */
function siteMadeIn({ folder, written }: Workshop, last: BuildRecord | undefined): string | undefined {
  const fresh = written
    .filter((path) => path.endsWith('/index.html') && !NEVER_A_SITE.test(path))
    .map((path) => dirname(path))
    .sort((a, b) => a.split('/').length - b.split('/').length || a.localeCompare(b))
  const [topmost] = fresh
  const usual = builtSiteIn(folder)
  if (usual && (!topmost || fresh.some((site) => isWithin(site, usual)))) return usual
  // A build that writes only what has changed may leave index.html alone. Rollup's writes public/build/.
  const inPublic =
    written.some((path) => path.startsWith('public/')) &&
    !written.some((path) => OUTPUT_FOLDERS.includes(topOf(path)))
  const former = last?.site && (!topmost || isWithin(topmost, last.site)) ? last.site : undefined
  return builtSiteIn(
    folder,
    ...[former, topmost, inPublic && 'public'].filter((site) => typeof site === 'string'),
  )
}

async function refuseLeaks(project: string, workshop: Workshop, site: string | undefined): Promise<void> {
  const secrets = await readSecrets(project)
  if (Object.keys(secrets).length === 0) return
  for (const path of workshop.written.filter(
    (file) => isWithin(file, site ?? 'pub') || isWithin(file, 'pub'),
  )) {
    const secret = secretIn((await workshop.read(path)) ?? Buffer.alloc(0), secrets)
    if (secret)
      throw new Problem(
        `The build put the secret ${secret} into ${path}, where any visitor could read it`,
        'Nothing was changed. If the value is meant to be public, keep it in .env instead.',
      )
  }
}

/** What a build left in its workshop. `tops` are the top-level names that it wrote, and `folders` its output. */
export type Built = Pick<BuildRecord, 'site' | 'kept'> & { tops: string[]; folders: string[] }

/** Runs the build script in a workshop that is open, and checks what it made. */
export async function runBuild(
  workshop: Workshop,
  project: string,
  { signal, onLine }: BuildOptions,
): Promise<Built> {
  const last = lastBuild(project)
  const env = { NODE_ENV: 'production' }
  const { code, lines } = await runScript(project, ['run', 'build'], {
    cwd: workshop.folder,
    env,
    signal,
    onLine,
  })
  if (code !== 0) throw new BuildFailure(`The build of ${project} failed, with exit code ${code}`, lines)

  await workshop.survey()
  const site = siteMadeIn(workshop, last)
  const tops = [...new Set(workshop.written.map(topOf))].filter((name) => name !== 'node_modules')
  const isServer = tops.some((name) => holdsServer(workshop.folder, name))
  if (!site && !isServer && siteOf(project)?.kind === 'built')
    throw new BuildFailure(`The build of ${project} left no index.html`, lines)
  await refuseLeaks(project, workshop, site)
  signal.throwIfAborted()

  const changed = [...workshop.written, ...workshop.removed]
  const folders = OUTPUT_FOLDERS.filter((name) => changed.some((path) => isWithin(path, name)))
  if (site && !OUTPUT_FOLDERS.includes(topOf(site)) && workshop.written.includes(`${site}/index.html`))
    folders.push(site)
  const dropped = new Set(last?.kept)
  const kept = workshop.removed.filter(
    (path) => CHUNK.test(path) && !dropped.has(path) && folders.some((name) => isWithin(path, name)),
  )
  for (const path of kept) await workshop.restore(path)
  return { site, kept, tops, folders }
}

/** `sources` were stamped before the build, and `delivered` are the paths that it has since changed in the project. */
export async function recordBuild(
  project: string,
  { tops, site, kept }: Built,
  sources: Stamps,
  delivered: string[],
): Promise<void> {
  const home = projectDir(project)
  // What the build itself changes among the sources is no reason to build again.
  for (const path of delivered.filter((each) => mayBeSource(each) && !each.includes('node_modules/'))) {
    const stamp = await stampAt(join(home, path))
    if (stamp) sources.set(path, stamp)
    else sources.delete(path)
  }
  const earlier = lastBuild(project)?.made.filter((name) => existsSync(join(home, name))) ?? []
  const made = [...new Set([...tops, ...earlier])]
  const record = { sources: digestOf(project, sources, made), made, site, kept }
  await new StoredFile<BuildRecord>(buildRecordPath(project), 0o640).write(record)
}

export async function buildProject(project: string, options: BuildOptions): Promise<void> {
  if (manifestIn(projectDir(project))?.isBroken)
    throw new Problem(`The package.json of ${project} cannot be read, because it is not valid JSON`)
  if (!scriptIn(projectDir(project), 'build'))
    throw new Problem(
      `${project} has no build script`,
      'It goes in package.json, as in: "scripts": { "build": "vite build" }. TypeScript in pub/ needs none.',
    )
  using _lock = await lockBuild(project, options.signal, () =>
    options.onLine?.('Waiting for the build that is under way'),
  )
  if (options.onlyIfChanged && !(await changedSources(project))) return
  if (lacksPackages(projectDir(project))) await installIn(projectDir(project), project, options)
  const workshop = new Workshop(project)
  try {
    const sources = await stampSources(project)
    await workshop.open(options.signal)
    const built = await runBuild(workshop, project, options)
    await recordBuild(project, built, sources, await workshop.deliver(built.folders))
  } finally {
    await workshop.clear()
  }
}

// Gets a push's files ready beside the project. If there is anything to install or build, that happens in a
// whole copy, so the running app keeps its packages and its output.

import { mkdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { Problem } from '../../base/problem'
import { projectDir } from '../../config/paths'
import { type BuildOptions, type Built, installIn, lacksPackages, runBuild } from '../building/build'
import { Workshop } from '../building/workshop'
import { decidesPackages, manifestIn } from '../manifest'
import { OUTPUT_FOLDERS, scriptIn } from '../output'
import { hashOf } from './folder'
import type { Changes, Push } from './guard'
import { placesOf } from './journal'
import { statsAt } from './swap'
import { foldersOf, writeFiles } from './tree'

/** `made` has the hashes of what the scripts wrote among the code. */
export type Prepared = { paths: string[]; made: Record<string, string>; built?: Built }

export const pathsOf = ({ written, removed }: Changes): string[] => [
  ...written.map(([path]) => path),
  ...removed,
]

const needsInstall = (folder: string, changes: Changes): boolean =>
  pathsOf(changes).some(decidesPackages) || lacksPackages(folder)

export const needsScripts = (project: string, changes: Changes): boolean =>
  needsInstall(projectDir(project), changes) || scriptIn(projectDir(project), 'build') !== undefined

export async function prepareFiles({ project, received }: Push, changes: Changes): Promise<Prepared> {
  const { fresh } = placesOf(project)
  await rm(fresh, { recursive: true, force: true })
  await mkdir(fresh, { mode: 0o700 })
  await writeFiles(received, changes.written, fresh)
  return { paths: pathsOf(changes), made: {} }
}

export async function prepareWithScripts(
  { project, received }: Push,
  changes: Changes,
  options: BuildOptions,
): Promise<Prepared> {
  const tracked = new Set(
    [...changes.tree.files.keys(), ...changes.removed].flatMap((path) => [path, ...foldersOf(path)]),
  )
  const workshop = new Workshop(project, tracked)
  const { folder } = workshop
  await workshop.open(options.signal)
  for (const path of changes.removed)
    if (changes.found.has(path)) await rm(join(folder, path), { force: true })
  await writeFiles(received, changes.written, folder)
  const manifest = manifestIn(folder)
  if (manifest?.isBroken) throw new Problem('package.json is not valid JSON', 'Nothing was changed.')

  const touched = new Set<string>()
  async function step<T>(news: string, work: () => Promise<T>): Promise<T> {
    options.onLine?.(news)
    await workshop.startAfresh()
    const result = await work()
    for (const path of [...workshop.written, ...workshop.removed]) touched.add(path)
    return result
  }
  if (manifest && needsInstall(folder, changes))
    await step('Installing packages', () => installIn(folder, project, options).then(() => workshop.survey()))
  const built = manifest?.scripts.build
    ? await step('Building', () => runBuild(workshop, project, options))
    : undefined

  const made: Prepared['made'] = {}
  for (const path of touched) {
    const isOutput = OUTPUT_FOLDERS.includes(path.split('/')[0]!) || /(?:^|\/)node_modules\//.test(path)
    if (isOutput && !tracked.has(path)) continue
    const stats = statsAt(join(folder, path))
    made[path] = stats && !stats.isDirectory() ? await hashOf(join(folder, path), stats) : ''
  }
  // What the owner or the app changed in the project meanwhile stays, as it does in any build.
  const paths = pathsOf(changes)
  for (const path of touched) if (!(await workshop.wasSavedMeanwhile(path))) paths.push(path)
  return { paths, made, built }
}

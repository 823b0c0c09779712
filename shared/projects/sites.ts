// Which of a project's files are served as they are.

import { existsSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { isFolder, stampOf } from '../base/files'
import { projectDir, projectState } from '../config/paths'
import { builtSiteIn, hasOutput, holdsServer, lastBuild, scriptIn } from './output'

export type Site = {
  /**
   * `pub` is pub/, `built` is a build's output, `page` is a top-level index.html with what it references, and
   * `games` is the bundles of the games in bin/.
   */
  kind: 'pub' | 'built' | 'page' | 'games'
  /** An absolute path. For a page or games it is the project's own folder, most of which is private. */
  folder: string
  project: string
}

/** A build touches its lock this often. A lock that stays untouched was left by a build that was killed. */
export const BUILD_LOCK_MS = { touch: 1000, stale: 8000 }

export const buildLockPath = (project: string): string => projectState(project, 'building')

export function isBuilding(project: string): boolean {
  const lock = statSync(buildLockPath(project), { throwIfNoEntry: false })
  return lock !== undefined && Math.abs(Date.now() - lock.mtimeMs) < BUILD_LOCK_MS.stale
}

/** Whether it has a build script and no output. It may still have a pub/, or a server that needs no build. */
export function needsBuild(project: string): boolean {
  const folder = projectDir(project)
  if (!scriptIn(folder, 'build') || hasOutput(folder)) return false
  return !lastBuild(project)?.made.every((path) => existsSync(join(folder, path)))
}

export function siteOf(project: string): Site | undefined {
  const folder = projectDir(project)
  if (isFolder(join(folder, 'pub'))) return { kind: 'pub', folder: join(folder, 'pub'), project }
  if (scriptIn(folder, 'build')) {
    const last = lastBuild(project)
    const built = last?.site ? builtSiteIn(folder, last.site) : builtSiteIn(folder)
    if (built) return { kind: 'built', folder: join(folder, built), project }
    // Until a build shows otherwise, index.html is taken for one of its sources.
    if (!last || last.site || last.made.some((path) => holdsServer(folder, path))) return undefined
  }
  return stampOf(join(folder, 'index.html')) ? { kind: 'page', folder, project } : undefined
}

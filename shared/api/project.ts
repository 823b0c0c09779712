import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { DEFAULT_PROJECT } from '../config/names'
import { projectDir } from '../config/paths'
import { dataBoundsOf, refuseLinksOut } from '../projects/bounds'
import { claimState } from '../projects/project-state'
import { tasks } from '../shell/task'

/** In a command, the session's project. In a webapp, the app's own. */
export const projectName = (): string =>
  tasks.getStore()?.session.project ?? process.env.NOSE_PROJECT ?? DEFAULT_PROJECT

export const projectBin = (project: string = projectName()): string => join(projectDir(project), 'bin')

/** A path in the project's data folder, which its webapp and its commands share. */
export function dataPath(...parts: string[]): string {
  const folder = process.env.NOSE_DATA ?? join(claimState(projectName()), 'data')
  mkdirSync(folder, { recursive: true, mode: 0o770 })
  const path = join(folder, ...parts)
  // An app is held by its wall. A command is not, and the app may have left a link for it.
  if (!process.env.NOSE_DATA) refuseLinksOut(path, folder, dataBoundsOf(projectName()))
  return path
}

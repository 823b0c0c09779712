import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { stampOf } from '../base/files'
import { didYouMean } from '../base/nearest'
import { Problem } from '../base/problem'
import { config } from '../config/config'
import { checkProjectName, isProjectName } from '../config/names'
import { projectDir } from '../config/paths'

export function isFolder(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false
  } catch {
    return false
  }
}

/** The names in a folder, or none if it cannot be read. */
export function namesIn(folder: string): string[] {
  try {
    return existsSync(folder) ? readdirSync(folder) : []
  } catch {
    return []
  }
}

export const listProjects = (): string[] =>
  namesIn(config().dir)
    .filter((name) => isProjectName(name) && isFolder(projectDir(name)))
    .sort()

export function checkProject(name: string): string {
  if (isFolder(projectDir(checkProjectName(name)))) return name
  throw new Problem(
    `There is no project named ${name}`,
    didYouMean(name, listProjects()) ?? `Make it with: mkproject ${name}`,
  )
}

export const entryOf = (project: string): string | undefined =>
  ['index.ts', 'index.tsx'].map((file) => join(projectDir(project), file)).find(stampOf)

export const isApp = (project: string): boolean =>
  Boolean(entryOf(project)) || isFolder(join(projectDir(project), 'pub'))

export const listApps = (): string[] => listProjects().filter(isApp)

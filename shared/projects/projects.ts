import { realpathSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { isFolder, namesIn } from '../base/files'
import { didYouMean } from '../base/nearest'
import { Problem } from '../base/problem'
import { config } from '../config/config'
import { checkProjectName, isProjectName } from '../config/names'
import { projectDir } from '../config/paths'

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

/** The project's name that this path has, or would have once it is a folder. */
export function projectNameAt(path: string): string | undefined {
  const [parent, name] = [dirname(resolve(path)), basename(resolve(path))]
  if (!isProjectName(name) || !isFolder(parent) || !isFolder(config().dir)) return undefined
  return realpathSync(parent) === realpathSync(config().dir) ? name : undefined
}

/** The project whose own folder this is. */
export const projectAt = (path: string): string | undefined =>
  isFolder(path) ? projectNameAt(path) : undefined

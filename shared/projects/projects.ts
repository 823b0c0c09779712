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

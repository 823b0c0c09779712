import { allCommands, commandFiles } from '../commands/catalog'
import { checkProject } from '../projects/projects'
import { projectName } from './project'
import type { Commands } from './shared/types'

/** Every command that a project can run, by name: the current one, if none is named. None of them is run. */
export async function commands(project?: string): Promise<Commands> {
  const all = allCommands(project === undefined ? projectName() : checkProject(project))
  return Object.fromEntries(all.map(({ shape }) => [shape.name, shape]))
}

export const commandPath = (name: string): string | undefined => commandFiles(projectName(), name)[0]

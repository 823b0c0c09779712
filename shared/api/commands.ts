import { allCommands, commandFiles } from '../commands/catalog'
import type { Shape } from '../protocol/shape'
import { projectName } from './project'

/** Every command that the current project can run, by name. No command's code is run to find out. */
export async function commands(): Promise<Record<string, Shape>> {
  return Object.fromEntries(allCommands(projectName()).map(({ shape }) => [shape.name, shape]))
}

export const commandPath = (name: string): string | undefined => commandFiles(projectName(), name)[0]

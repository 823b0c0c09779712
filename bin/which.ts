// Give the file that defines a command.

import { Problem } from '@/problem'
import { projectName } from '@/project'
import type { CommandName, ShapeDetails } from '@/shared/types'
import { didYouMean } from '../shared/base/nearest'
import { commandFiles, commandNames } from '../shared/commands/catalog'

export const shape: ShapeDetails = {
  params: { all: { short: 'a', description: 'also list the files that it hides' } },
  examples: [{ code: 'cat (which echo)' }, { code: 'which -a ls | length', value: 1 }],
}

export default function (command: CommandName, all = false): string | string[] {
  const files = commandFiles(projectName(), command)
  if (!files[0])
    throw new Problem(`Command not found: ${command}`, didYouMean(command, commandNames(projectName())))
  return all ? files : files[0]
}

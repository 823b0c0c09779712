// Explain a command, or list them all.
// For a name that is no command, list those that start with it.

import { commands } from '@/commands'
import { Problem } from '@/problem'
import type { CommandName, Row, ShapeDetails } from '@/shared/types'
import { didYouMean } from '../shared/base/nearest'
import { helpText, summaryOf } from '../shared/commands/help'

export const shape: ShapeDetails = {
  examples: [{ code: 'help tail' }, { code: 'help und | get name', value: ['undelete'] }],
}

export default async function (command: CommandName = ''): Promise<string | Row[]> {
  const all = Object.values(await commands())
  const exact = all.find(({ name }) => name === command)
  if (exact) return helpText(exact)
  const starting = all.filter(({ name }) => name.startsWith(command.toLowerCase()))
  if (starting.length === 0)
    throw new Problem(
      `Command not found: ${command}`,
      didYouMean(
        command,
        all.map(({ name }) => name),
      ),
    )
  return starting.map((found) => ({ name: found.name, does: summaryOf(found) }))
}

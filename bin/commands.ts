// List the commands, or one of the groups that help shows. Each name is a link to its help.

import { Problem } from '@/problem'
import type { Name, Row, ShapeDetails } from '@/shared/types'
import { withView } from '../shared/values/marks'
import { GROUP_NAMES, listCommands } from './lib/manual/groups'
import { grid, listing } from './lib/manual/views'

export const shape: ShapeDetails = {
  examples: [
    'commands',
    'commands | length',
    { code: "commands files | where name = 'ls' | length", value: 1 },
  ],
}

export default function (group?: Name): Row[] {
  const all = listCommands()
  if (group === undefined) return withView(all, grid(all))
  if (!GROUP_NAMES.includes(group))
    throw new Problem(`There is no group named ${group}`, `The groups are: ${GROUP_NAMES.join(', ')}`)
  const some = all.filter((command) => command.group === group)
  return some.length > 0 ? withView(some, listing(some)) : some
}

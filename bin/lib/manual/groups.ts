// Sorts the commands into groups by task, for `help` and `commands`.

import { projectName } from '@/project'
import { allCommands, type CommandFile } from '../../../shared/commands/catalog'
import { summaryOf } from '../../../shared/commands/help'

export type Listed = { name: string; group: string; does: string }

/**
 * The most useful of each group come first, since a phone shows only those. A built-in that is not named here
 * still gets a group, from `groupOf`.
 */
const GROUPS = Object.entries({
  files: 'ls cd edit cat upload download cp mv rm undelete mkdir touch pwd',
  data: 'open where sort select get group-by chart save fetch from to range date',
  text: 'grep split join echo print lines head tail replace trim upcase downcase',
  apps: `mkproject browse logs project projects apps check install build serve secret jobs versions
    rollback private wall remote clone git bun share shares unshare relay domain ship`,
  games: 'snake games breakout platformer pack unpack',
  shell:
    'clear history vars unset ref sleep help commands which mode fullscreen reload browser-session logout',
  system: 'sys run token backup upgrade ps services restart timezone',
  more: '',
}).map(([group, names]) => ({ group, names: names.split(/\s+/) }))

export const GROUP_NAMES = ['yours', ...GROUPS.map(({ group }) => group)]
const IN_ORDER = GROUPS.flatMap(({ names }) => names)

function groupOf({ shape, isBuiltIn }: CommandFile): string {
  if (!isBuiltIn) return 'yours'
  const named = GROUPS.find(({ names }) => names.includes(shape.name))
  if (named) return named.group
  if (shape.type === 'game') return 'games'
  if (shape.input) return shape.input.as === 'text' ? 'text' : 'data'
  return 'more'
}

/** Every command of the current project, by name. */
export const listCommands = (): Listed[] =>
  allCommands(projectName()).map((command) => ({
    name: command.shape.name,
    group: groupOf(command),
    does: summaryOf(command.shape),
  }))

export function byGroup(commands: Listed[]): { group: string; names: string[] }[] {
  const rank = (name: string): number => (IN_ORDER.includes(name) ? IN_ORDER.indexOf(name) : IN_ORDER.length)
  return GROUP_NAMES.map((group) => ({
    group,
    names: commands
      .flatMap((command) => (command.group === group ? command.name : []))
      .sort((a, b) => rank(a) - rank(b)),
  })).filter(({ names }) => names.length > 0)
}

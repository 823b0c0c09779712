// The `nose` command line. Each command loads only what it needs, so that `nose eval` starts at once.

import { version } from '../package.json'
import { didYouMean } from '../shared/base/nearest'
import { Problem } from '../shared/base/problem'
import { explainFault } from '../shared/projects/faults'
import { formatProblem } from '../shared/protocol/report'
import { readArguments, type Syntax, usageLine } from './cli/arguments'

type Subcommand = Syntax & {
  does: string
  load(): Promise<{
    default(args: string[], flags: Set<string>): Promise<number | undefined> | Promise<void>
  }>
}

const COMMANDS: Record<string, Subcommand> = {
  up: {
    flags: ['lan', 'dev', 'second-gateway'],
    does: 'Run the fleet without Docker',
    load: () => import('./cli/commands/up'),
  },
  eval: {
    flags: ['json', 'bytecode'],
    argument: 'CODE',
    isOptional: true,
    rest: 'words',
    does: 'Run Shrimp here, with no fleet',
    load: () => import('./cli/commands/eval'),
  },
  run: {
    flags: ['json'],
    argument: 'FILE',
    rest: 'arguments',
    does: 'Run a Shrimp script here',
    load: () => import('./cli/commands/run'),
  },
  exec: {
    flags: ['json'],
    argument: 'CODE',
    rest: 'words',
    does: 'Run Shrimp on the running fleet',
    load: () => import('./cli/commands/exec'),
  },
  shell: {
    does: 'Open a Shrimp prompt, here or on the fleet that NOSE_URL names',
    load: () => import('./cli/commands/shell'),
  },
  types: {
    argument: 'FOLDER',
    isOptional: true,
    does: 'Set up a cloned project for VS Code and tsc',
    load: () => import('./cli/commands/types'),
  },
  status: {
    flags: ['json'],
    does: 'Show how each service is',
    load: () => import('./cli/commands/status'),
  },
  logs: {
    flags: ['follow'],
    short: { follow: 'f' },
    argument: 'SERVICE',
    isOptional: true,
    does: 'Show the services’ logs',
    load: () => import('./cli/commands/logs'),
  },
  restart: { argument: 'SERVICE', does: 'Restart one service', load: () => import('./cli/commands/restart') },
  password: { does: 'Choose a new password', load: () => import('./cli/commands/password') },
  doctor: {
    does: 'Check this machine, and say what to fix',
    load: () => import('./cli/commands/doctor'),
  },
  upgrade: {
    does: 'Move to the newest commit, or stay if it is not healthy',
    load: () => import('./cli/commands/upgrade'),
  },
  restore: {
    argument: 'FILE',
    does: 'Bring a new machine to the state in a backup',
    load: () => import('./cli/commands/restore'),
  },
}

const usageOf = (name: string): string => usageLine(name, COMMANDS[name]!)

function help(): string {
  const width = Math.max(...Object.keys(COMMANDS).map((name) => usageOf(name).length))
  const lines = Object.entries(COMMANDS).map(
    ([name, { does }]) => `  ${usageOf(name).padEnd(width)}  ${does}`,
  )
  return [
    `NOSE Pluto ${version}, a home computer in your browser`,
    '',
    'Usage:',
    ...lines,
    '  nose --help',
    '  nose --version',
  ].join('\n')
}

async function main([name = '--help', ...words]: string[]): Promise<unknown> {
  if (['--help', '-h', 'help'].includes(name)) return console.log(help())
  if (['--version', '-v', 'version'].includes(name)) return console.log(version)
  if (!Object.hasOwn(COMMANDS, name))
    throw new Problem(
      `Unknown command: ${name}`,
      didYouMean(name, Object.keys(COMMANDS)) ?? 'See: nose --help',
    )
  if (words[0] === '--help') return console.log(`${COMMANDS[name]!.does}.\nUsage: ${usageOf(name)}`)
  return (await COMMANDS[name]!.load()).default(...readArguments(name, COMMANDS[name]!, words))
}

try {
  process.exit(Number((await main(process.argv.slice(2))) ?? 0))
} catch (error) {
  console.error(formatProblem(explainFault(error)))
  process.exit(1)
}

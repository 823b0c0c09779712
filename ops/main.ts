// The `nose` command line. Each command loads only what it needs, so that `nose eval` starts at once.

import { version } from '../package.json'
import { didYouMean } from '../shared/base/nearest'
import { Problem } from '../shared/base/problem'
import { explainFault } from '../shared/projects/faults'
import { formatProblem } from '../shared/protocol/report'

type Command = {
  usage: string
  does: string
  load(): Promise<{
    default(args: string[], flags: Set<string>): Promise<number | undefined> | Promise<void>
  }>
}

const COMMANDS: Record<string, Command> = {
  up: {
    usage: '[--lan] [--dev] [--second-gateway]',
    does: 'Run the fleet without Docker',
    load: () => import('./cli/commands/up'),
  },
  eval: {
    usage: '[--json] [--bytecode] CODE',
    does: 'Run Shrimp here, with no fleet',
    load: () => import('./cli/commands/eval'),
  },
  run: {
    usage: '[--json] FILE [ARGUMENT…]',
    does: 'Run a Shrimp script here',
    load: () => import('./cli/commands/run'),
  },
  exec: {
    usage: '[--json] CODE',
    does: 'Run Shrimp on the running fleet',
    load: () => import('./cli/commands/exec'),
  },
  status: {
    usage: '[--json]',
    does: 'Show how each service is',
    load: () => import('./cli/commands/status'),
  },
  logs: {
    usage: '[--follow] [SERVICE]',
    does: 'Show the services’ logs',
    load: () => import('./cli/commands/logs'),
  },
  restart: { usage: 'SERVICE', does: 'Restart one service', load: () => import('./cli/commands/restart') },
  password: { usage: '', does: 'Choose a new password', load: () => import('./cli/commands/password') },
  doctor: {
    usage: '',
    does: 'Check this machine, and say what to fix',
    load: () => import('./cli/commands/doctor'),
  },
  upgrade: {
    usage: '',
    does: 'Move to the newest commit, or stay if it is not healthy',
    load: () => import('./cli/commands/upgrade'),
  },
  restore: {
    usage: 'FILE',
    does: 'Bring a new machine to the state in a backup',
    load: () => import('./cli/commands/restore'),
  },
}

const usageOf = (name: string): string => `nose ${name} ${COMMANDS[name]!.usage}`.trim()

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

/** The usage line says which flags there are, and how many arguments. */
function readArguments(name: string, words: string[]): [args: string[], flags: Set<string>] {
  const { usage } = COMMANDS[name]!
  const [args, flags] = [[] as string[], new Set<string>()]
  const refuse = (why: string): Problem => new Problem(why, `Usage: ${usageOf(name)}`)
  let isRest = false
  for (const word of words.map((typed) => (typed === '-f' && name === 'logs' ? '--follow' : typed))) {
    if (isRest || !/^--(?:[a-z][a-z-]*)?$/.test(word)) args.push(word)
    else if (word === '--') isRest = true
    else if (usage.includes(`[${word}]`)) flags.add(word.slice(2))
    else if (usage.includes('…') && args.length > 0) args.push(word)
    else throw refuse(`Unknown option: ${word}`)
  }
  const needed = /(?<![[A-Z])[A-Z]+/.exec(usage)?.[0]
  if (needed && args.length === 0) throw refuse(`${needed} is missing`)
  const most = /CODE|…/.test(usage) ? Infinity : (usage.match(/[A-Z]+/g)?.length ?? 0)
  if (args.length > most) throw refuse(`Unexpected argument: ${args[most]}`)
  return [args, flags]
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
  return (await COMMANDS[name]!.load()).default(...readArguments(name, words))
}

try {
  process.exit(Number((await main(process.argv.slice(2))) ?? 0))
} catch (error) {
  console.error(formatProblem(explainFault(error)))
  process.exit(1)
}

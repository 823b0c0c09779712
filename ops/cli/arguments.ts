// Reads and checks the words after `nose COMMAND`.

import { parseArgs } from 'node:util'
import { Problem } from '../../shared/base/problem'

export type Syntax = {
  flags?: string[]
  short?: Record<string, string>
  /** The first argument's name, if it takes one. */
  argument?: string
  isOptional?: boolean
  /** What may follow it: more `words` of the same argument, or a script's own `arguments` and options. */
  rest?: 'words' | 'arguments'
}

export function usageLine(name: string, { flags = [], argument, isOptional, rest }: Syntax): string {
  const words = [
    ...flags.map((flag) => `[--${flag}]`),
    isOptional ? `[${argument}]` : argument,
    rest === 'arguments' && '[ARGUMENT…]',
  ]
  return ['nose', name, ...words.filter(Boolean)].join(' ')
}

export function readArguments(name: string, syntax: Syntax, words: string[]): [string[], Set<string>] {
  const { flags = [], short = {}, argument, isOptional, rest } = syntax
  const refuse = (why: string): Problem => new Problem(why, `Usage: ${usageLine(name, syntax)}`)
  const isOption = (word: string): boolean =>
    /^--(?:[a-z][a-z-]*)?$/.test(word) || Object.values(short).some((letter) => word === `-${letter}`)
  const { tokens } = parseArgs({
    // Other words are blanked, since Shrimp such as `-1` or `ls -l` would be read as short options.
    args: words.map((word) => (isOption(word) ? word : '')),
    options: Object.fromEntries(
      flags.map((flag) => [flag, { type: 'boolean', ...(short[flag] && { short: short[flag] }) } as const]),
    ),
    strict: false,
    tokens: true,
  })

  const [args, given] = [[] as string[], new Set<string>()]
  for (const token of tokens) {
    if (token.kind === 'option-terminator') continue
    if (token.kind === 'option' && flags.includes(token.name)) given.add(token.name)
    else if (token.kind === 'positional' || (rest === 'arguments' && args.length > 0))
      args.push(words[token.index]!)
    else throw refuse(`Unknown option: ${token.rawName}`)
  }
  if (argument && !isOptional && args.length === 0) throw refuse(`${argument} is missing`)
  const extra = args[argument ? 1 : 0]
  if (!rest && extra !== undefined) throw refuse(`Unexpected argument: ${extra}`)
  return [args, given]
}

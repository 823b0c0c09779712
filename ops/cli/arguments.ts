// Reads and checks the words after `nose COMMAND`.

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
  const [args, given] = [[] as string[], new Set<string>()]
  let hasOptions = true
  for (const word of words) {
    const flag = flags.find((its) => word === `--${its}` || (short[its] && word === `-${short[its]}`))
    // Only a long option can be unknown, since Shrimp such as `-1` or `ls -l` has short ones of its own.
    const isOption = hasOptions && (flag !== undefined || /^--(?:[a-z][a-z-]*)?$/.test(word))
    if (isOption && word === '--') hasOptions = false
    else if (isOption && flag) given.add(flag)
    else if (!isOption || (rest === 'arguments' && args.length > 0)) args.push(word)
    else throw refuse(`Unknown option: ${word}`)
  }
  if (argument && !isOptional && args.length === 0) throw refuse(`${argument} is missing`)
  const extra = args[argument ? 1 : 0]
  if (!rest && extra !== undefined) throw refuse(`Unexpected argument: ${extra}`)
  return [args, given]
}

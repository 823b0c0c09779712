// Arguments for another program. Variables and parentheses count as anywhere, and all else stays as it was typed.

import { QUOTES } from '../../../grammar/words'
import { Problem } from '../../../shared/base/problem'
import { describe } from '../../../shared/values/print'
import { isNumeric, type Value } from '../../../shared/values/value'
import type { Argument } from './argument'

const QUOTE_IN_BRACKETS = new RegExp(`^[^${QUOTES}]*[{[][^}\\]${QUOTES}]*[${QUOTES}]`)
/** A list such as `[a-z]` or `[1,2]`, in which nothing asks to be computed. */
const PATTERN = new RegExp(`^[^\\s$(${QUOTES}]*$`)

const refusal = ({ span }: Argument, message: string, hint?: string): Problem =>
  Object.assign(new Problem(message, hint), { span })

function wordOf(value: Value, arg: Argument): string {
  if (typeof value === 'string' || typeof value === 'boolean' || isNumeric(value)) return String(value)
  throw refusal(arg, `A program's argument must be text, but got ${describe(value)}`)
}

/** Refuses what the parser has read in another way than the program would. */
function refuseChanged(arg: Argument): void {
  const { form, typed, source = '', pieces } = arg
  const bare = pieces?.filter(({ isBare }) => isBare).map(({ text }) => text) ?? [typed ?? '']
  if (bare.some((text) => /(?<!\\)(?:\\\\)*\\$/.test(text)))
    throw refusal(
      arg,
      'A backslash does not escape what follows it',
      `Use quotes instead: ';' or 'a|b'. For a backslash itself, write '\\\\'`,
    )
  if (form === 'pieces' ? QUOTE_IN_BRACKETS.test(source) : !PATTERN.test(source))
    throw refusal(
      arg,
      `The program would not get the ${form === 'pieces' ? 'quotes' : 'brackets'} in this argument`,
      `Put the whole of it in quotes, as in '{"a": [1, 2]}'. For several arguments, write no brackets.`,
    )
}

/** A list in a variable or in parentheses gives an argument for each item. */
export function wordsOf(arg: Argument): string[] {
  refuseChanged(arg)
  const { form, typed, source, value, name, hasDashes } = arg
  const prefix = name === undefined ? '' : `${hasDashes ? '--' : ''}${name}=`
  if (source !== undefined && form !== 'pieces') return [prefix + source]
  // A function's name is no use to a program, so `git add` works where `add` is one.
  if (form === 'literal' || (typed !== undefined && typeof value === 'function')) return [prefix + typed]
  return (Array.isArray(value) ? value : [value]).map((item) => prefix + wordOf(item, arg))
}

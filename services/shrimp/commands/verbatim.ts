// Arguments for another program. Variables and parentheses count as anywhere, and all else stays as it was typed.

import { Problem } from '../../../shared/base/problem'
import { describe } from '../../../shared/values/print'
import { isNumeric, type Value } from '../../../shared/values/value'
import type { Argument } from './argument'

function wordOf(value: Value, { span }: Argument): string {
  if (typeof value === 'string' || typeof value === 'boolean' || isNumeric(value)) return String(value)
  const problem = new Problem(`A program's argument must be text, but got ${describe(value)}`)
  throw Object.assign(problem, { span })
}

/** A list gives an argument for each item. */
export function wordsOf(arg: Argument): string[] {
  const { form, typed, value, name, hasDashes } = arg
  const prefix = name === undefined ? '' : `${hasDashes ? '--' : ''}${name}=`
  // A function's name is no use to a program, so `git add` works where `add` is one.
  if (form === 'literal' || (typed !== undefined && typeof value === 'function')) return [prefix + typed]
  return (Array.isArray(value) ? value : [value]).map((item) => prefix + wordOf(item, arg))
}

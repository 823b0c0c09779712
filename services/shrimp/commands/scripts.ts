// The variables with which a script starts.

import { isFlag, type Param } from '../../../shared/protocol/shape'
import type { Value } from '../../../shared/values/value'
import type { Argument } from './argument'
import { convert, type Lookup } from './convert'

function defaultOf(param: Param, lookup: Lookup): unknown {
  const typed = param.default
  if (typed === undefined) return isFlag(param) ? false : param.many ? [] : null
  if (isFlag(param)) return typed === 'true'
  const argument: Argument = /^['"]/.test(typed)
    ? { form: 'computed', value: typed.slice(1, -1) }
    : { form: 'word', typed, value: typed }
  const values = convert(param, argument, lookup)
  return param.many ? values : values[0]
}

/** `args` are those that `bind` made for these parameters. */
export function scriptVariables(
  params: Param[],
  args: unknown[],
  input: unknown,
  lookup: Lookup,
): [string, Value][] {
  const declared = params[0]?.many === 'rest' ? [] : params
  const named = declared.map((param, i): [string, unknown] => [
    param.name,
    args[i] ?? defaultOf(param, lookup),
  ])
  const all = declared.length > 0 ? named.map(([, value]) => value) : args
  return [['args', all], ['input', input ?? null], ...named] as [string, Value][]
}

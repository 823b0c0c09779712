// Converts one argument to its parameter's type.

import { didYouMean } from '../../../shared/base/nearest'
import { Problem } from '../../../shared/base/problem'
import { type Param, type ParamType, typeLabel } from '../../../shared/protocol/shape'
import { Condition } from '../../../shared/values/condition'
import { describe, toText } from '../../../shared/values/print'
import { quantityOf } from '../../../shared/values/quantities'
import { type Fn, isNumeric, isRow, numberFrom, type Value } from '../../../shared/values/value'
import type { Argument } from './argument'
import { expandPath, type Piece } from './globs'

export type Lookup = { command(name: string): Fn | undefined; condition(value: Value): Condition }

/** Whether it is unquoted text. A word such as `row.name` that resolved to a field is not. */
export const isBareWord = ({ form, typed, value }: Argument): boolean => form === 'word' && value === typed

function asString({ form, typed, value }: Argument): string | undefined {
  if (form === 'literal') return typed
  return typeof value === 'string' || typeof value === 'boolean' || isNumeric(value)
    ? String(value)
    : undefined
}

/** Whether the argument has this type already, and needs no conversion. */
function hasType(type: ParamType, { value }: Argument): boolean {
  if (type === 'number') return isNumeric(value)
  if (type === 'regex') return value instanceof RegExp
  if (type === 'list') return Array.isArray(value)
  if (type === 'record') return isRow(value)
  if (type === 'condition') return value instanceof Condition
  return type === 'value' || ((type === 'boolean' || type === 'function') && typeof value === type)
}

function converted(type: ParamType, arg: Argument, lookup: Lookup): unknown {
  const { form, typed, value } = arg
  switch (type) {
    case 'string':
    case 'path':
    case 'project':
      return asString(arg)
    case 'command':
    case 'name':
      return form === 'name' ? typed : asString(arg)
    case 'text':
      return form === 'literal' ? typed : toText(value)
    case 'untyped':
      return form === 'literal' && isNumeric(value) ? typed : value
    case 'number':
      return isBareWord(arg) && /^[-+]?\d+(?:\.\d+)?$/.test(typed!) ? numberFrom(typed!) : undefined
    case 'function':
      return typeof value === 'string' ? lookup.command(value) : undefined
    case 'condition':
      return lookup.condition(value)
    default:
      return undefined
  }
}

export function piecesOf(arg: Argument): Piece[] | undefined {
  return arg.pieces ?? (isBareWord(arg) ? [{ text: arg.typed!, isBare: true }] : undefined)
}

/** What a parameter gets from an argument: one value, or several from a glob. */
export function convert(param: Param, arg: Argument, lookup: Lookup): unknown[] {
  const { name, types, choices } = param
  const pieces = types.includes('path') && piecesOf(arg)
  if (pieces) return expandPath(pieces)
  if (types.some((type) => hasType(type, arg))) return [arg.value]

  for (const type of types) {
    const value = converted(type, arg, lookup)
    if (value === undefined) continue
    if (!choices || choices.includes(value as string)) return [value]
    throw new Problem(
      `${name} must be one of ${choices.join(', ')}, but got ${describe(arg.value)}`,
      didYouMean(String(value), choices),
    )
  }
  const amount = types.includes('number') ? quantityOf(arg.value) : undefined
  if (amount !== undefined) return [amount]
  if (arg.value === null && param.optional) return param.many ? [] : [undefined]
  const expected = types[0] === 'boolean' ? 'true or false' : `a ${typeLabel(param)}`
  throw new Problem(`${name} must be ${expected}, but got ${describe(arg.value)}`)
}

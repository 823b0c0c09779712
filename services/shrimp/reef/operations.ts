// The parts of instructions that work on values alone. `step` and compiled code both call these.

import { didYouMean } from '../../../shared/base/nearest'
import { Problem } from '../../../shared/base/problem'
import { calculate, joinText, order } from '../../../shared/values/arithmetic'
import { describe, toText } from '../../../shared/values/print'
import { Stream } from '../../../shared/values/stream'
import { type Eventually, equal, type Fn, fieldOf, isRow, type Value } from '../../../shared/values/value'
import type { Named } from './arguments'
import { COST, meter } from './fuel'
import { Growing, type Held, settled } from './growing'
import type { Operation, Routine } from './routine'

/** A native that can take named arguments too. */
export type NamedFn = Fn & { withNames?: (positional: Value[], named: Named) => Eventually<Value> }

export class Thrown extends Problem {
  constructor(readonly value: Value) {
    super(toText((isRow(value) ? fieldOf(value, 'message') : undefined) ?? value))
  }
}

function slowly<T>(result: T): T {
  meter.fuel -= COST.slowWork
  return result
}

/** Lists of two lengths differ, so `l != []` need not make a `Growing` list a plain one. */
function areEqual(left: Held, right: Value): boolean {
  if (!(left instanceof Growing)) return equal(left, right)
  return Array.isArray(right) && right.length === left.length && equal(left.list(), right)
}

export const BINARY = {
  ADD(left: Held, right: Value): Held {
    if (typeof left === 'string' && typeof right === 'string') return joinText(left, right)
    if (Array.isArray(right) && right.length > 0 && (left instanceof Growing || Array.isArray(left)))
      return Growing.join(left, right)
    return slowly(calculate('+', settled(left), right))
  },
  SUB: (left: Value, right: Value): Value => slowly(calculate('-', left, right)),
  MUL: (left: Value, right: Value): Value => slowly(calculate('*', left, right)),
  DIV: (left: Value, right: Value): Value => slowly(calculate('/', left, right)),
  MOD: (left: Value, right: Value): Value => slowly(calculate('%', left, right)),
  EQ: (left: Held, right: Value): boolean => slowly(areEqual(left, right)),
  NEQ: (left: Held, right: Value): boolean => slowly(!areEqual(left, right)),
  LT: (left: Value, right: Value): boolean => slowly(order(left, right) < 0),
  GT: (left: Value, right: Value): boolean => slowly(order(left, right) > 0),
  LTE: (left: Value, right: Value): boolean => slowly(order(left, right) <= 0),
  GTE: (left: Value, right: Value): boolean => slowly(order(left, right) >= 0),
}

export function nativeOf({ program }: Routine, name: string): Fn | undefined {
  return Object.hasOwn(program.natives, name) ? (program.natives[name] as Fn) : undefined
}

function undefinedVariable({ scope, program }: Routine, name: string): Problem {
  const known = [
    ...scope.references.keys(),
    ...scope.locals.keys(),
    ...program.globals.entries().map(([key]) => key),
  ]
  const others = known.map((key) => key.split('#')[0]!).filter((key) => key && key !== name)
  const subtraction = /^(.+)-([^-]+)$/.exec(name)
  const hint =
    subtraction && others.includes(subtraction[1]!)
      ? `A hyphen is part of a name. To subtract, write ${subtraction[1]} - ${subtraction[2]}`
      : didYouMean(name, others)
  return new Problem(
    `Undefined variable "${name}"`,
    hint ?? `Set it first with ${name} = …, or quote it to mean the text.`,
  )
}

/** What a name means when its own variable is not set: a global, a native, a command, or just text. */
export function unassigned(routine: Routine, { op, name }: Operation): Value {
  const { globals } = routine.program
  const global = globals.get(name)
  if (global !== undefined) return global
  const found = nativeOf(routine, name) ?? (op === 'TRY_CALL' ? globals.findFunction(name) : undefined)
  if (!found && op === 'LOAD') throw undefinedVariable(routine, name)
  return found ?? name
}

/** Calls what is no Reef function: a native, a command, or something that cannot be called at all. */
export function callForeign(callee: Value, held: Held[], named: Named): Eventually<Value> {
  const positional = held.map(settled<Value>)
  if (typeof callee !== 'function') {
    const negative = typeof positional[0] === 'number' && positional[0] < 0
    const hint = negative ? 'To subtract, put a space on both sides of the minus sign.' : undefined
    throw new Problem(`Cannot call ${describe(callee)}: it is not a function`, hint)
  }
  const { withNames } = callee as NamedFn
  if (!withNames && named[0]) throw new Problem(`The function has no parameter named "${named[0][0]}"`)
  return slowly(withNames ? withNames(positional, named) : callee(...positional)) ?? null
}

export function pairs(values: Value[]): Named {
  const found: Named = []
  for (let i = 0; i < values.length; i += 2) found.push([toText(values[i]!), values[i + 1]!])
  return found
}

export function streamFrom(items: Value): Stream {
  if (items instanceof Stream) return items
  throw new Problem(`NEXT needs a stream, but found ${describe(items)}`)
}

// Calls in compiled code. One compiled function calls another directly, on JavaScript's stack.

import type { Value } from '../../../../shared/values/value'
import { arrange } from '../arguments'
import { COST, meter } from '../fuel'
import type { Held } from '../growing'
import { waitForValue } from '../handover'
import { hintsOf } from '../hints'
import { callForeign, nativeOf, pairs } from '../operations'
import { isClosure } from '../routine'
import { numbered, type Source } from './source'

/** Any call but a plain one of a Reef function. Like that, it gives undefined at a handover. */
function callAny(
  callee: Value,
  room: number,
  positional: Value[],
  namesAndValues: Value[],
): Held | undefined {
  const named = pairs(namesAndValues)
  if (isClosure(callee))
    return callee.routine.run(callee, room, ...arrange(callee.routine.params, positional, named))
  const result = callForeign(callee, positional, named)
  return result instanceof Promise ? waitForValue(result) : result
}

/** Calls the function in `callee`, which is also the slot for its result. */
export function call(
  source: Source,
  at: number,
  callee: string,
  [positional, named]: [string[], string[]],
  inTailPlace: boolean,
): string {
  const { routine, flow, nameOf } = source
  const isReef = `typeof ${callee} === 'function' && (t = ${callee}.routine) !== undefined`
  const isPlain = named.length > 0 ? 'false' : `t.arity >= ${positional.length}`
  const direct = `t.run(${[callee, 'room', ...positional]})`
  const any = `${nameOf(callAny)}(${callee}, room, [${positional}], [${named}])`
  if (!inTailPlace || routine.index === 0) {
    return `at = ${at}; ${callee} = ${isReef} && ${isPlain} ? ${direct} : ${any};
      if (${callee} === undefined) ${source.exitDuring(at)}
      ${source.settle(callee, routine.operations[at]!)}`
  }

  if (source.isLoop || flow.tries[at]) return source.exitBefore(at)
  const restart = numbered('l', routine.slots).map((local, slot) => `${local} = ${positional[slot]};`)
  const mayLoop = named.length === 0 && positional.length <= routine.arity
  // This call leaves no frame at a handover. So tail calls take no stack, though they nest until then.
  return `${mayLoop ? `if (${callee} === closure) { ${restart.join(' ')} continue start }` : ''}
    if (!(${isReef})) ${source.exitBefore(at)}
    at = ${at}; return ${isPlain} ? ${direct} : ${any};`
}

export function callNative(source: Source, at: number, result: string): string {
  const { routine, nameOf } = source
  const operation = routine.operations[at]!
  const native = nativeOf(routine, operation.name)
  if (!native) return source.exitBefore(at)
  const operands = source.operandsAt(at)
  const hints = hintsOf(native)
  const inline = hints?.inline?.(operands, nameOf)
  const inFull = `${nameOf(meter)}.fuel -= ${COST.native};
    t = ${nameOf(native)}(${operands.map(({ code }) => code)}) ?? null;
    if (typeof t === 'object' && t instanceof Promise) { ${nameOf(waitForValue)}(t); ${source.exitDuring(at)} }`
  return `at = ${at}; ${inline ? `if ((t = ${inline}) === undefined) { ${inFull} }` : inFull}
    ${result} = t; ${hints?.takesGrowing ? source.settle(result, operation) : ''}`
}

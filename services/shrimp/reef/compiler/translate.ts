// The JavaScript for one instruction. Any that has no case here is left to the interpreter.

import { Stream } from '../../../../shared/values/stream'
import { makeRow, type Value } from '../../../../shared/values/value'
import { COLLECTION_OPS } from '../collections'
import { Cell } from '../globals'
import { waitForItem } from '../handover'
import { OPCODES } from '../opcodes'
import { BINARY, pairs, unassigned } from '../operations'
import type { Reference } from '../resolve'
import type { Operation } from '../routine'
import { makeClosure } from '../run'
import { binary, isAppend } from './arithmetic'
import { call, callNative } from './calls'
import { bitOf } from './locals'
import type { Source } from './source'

const isFalsy = (code: string): string => `(${code} === false || ${code} === null)`

const cellOf = (source: Source, to: Reference, global?: Cell): string =>
  to.kind === 'local'
    ? `l${to.local.slot}`
    : to.kind === 'outer'
      ? `cells[${to.index}]`
      : source.nameOf(global)

function variableOf(source: Source, { reference, global }: Operation): string {
  const isPlain = reference?.kind === 'local' && !reference.local.captured
  return cellOf(source, reference!, global) + (isPlain ? '' : '.held')
}

function read(source: Source, at: number, result: string): string {
  const { routine, nameOf } = source
  const operation = routine.operations[at]!
  const { reference } = operation
  const slot = reference?.kind === 'local' && !reference.local.captured ? reference.local.slot : undefined
  const settle = slot === undefined || source.growing.has(slot) ? source.settle(result, operation) : ''
  const load = `${result} = ${variableOf(source, operation)}; ${settle}`
  if (slot !== undefined && source.assigned[at]! & bitOf(slot)) return load
  const otherwise = nameOf(() => unassigned(routine, operation))
  return `${load} if (${result} === undefined) { at = ${at}; ${result} = ${otherwise}() }`
}

const rowFrom = (values: Value[]): Value => makeRow(pairs(values))

function makeDict(source: Source, at: number): string {
  const operands = source.operandsAt(at)
  const codes = operands.map(({ code }) => code)
  // A key that starts with a digit may need `makeRow` to keep it in its place.
  const isLiteral = operands.every(
    ({ value }, i) => i % 2 || (typeof value === 'string' && !/^\d/.test(value)),
  )
  if (!isLiteral) return `${source.nameOf(rowFrom)}([${codes}])`
  return `{ ${codes.map((code, i) => (i % 2 ? `${code},` : `[${code}]:`)).join(' ')} }`
}

export function translate(source: Source, at: number): string {
  const { routine, flow, nameOf } = source
  const operation = routine.operations[at]!
  const { op, target, reference } = operation
  const slot = source.slotAt(at)
  const first = `s${slot}`
  const codes = (): string[] => source.operandsAt(at).map(({ code }) => code)
  if (op in BINARY) return binary(source, at, first)
  if (op in COLLECTION_OPS)
    return `at = ${at}; t = ${nameOf(COLLECTION_OPS[op])}(${codes()}); ${OPCODES[op][2] ? `${first} = t ?? null;` : ''}`

  switch (op) {
    case 'PUSH':
      return `${first} = ${nameOf(operation.value)};`
    // The flow knows the stack's height and the open tries, so these have nothing left to do.
    case 'POP':
    case 'PUSH_TRY':
    case 'POP_TRY':
      return ''
    case 'DUP':
      return `s${slot + 1} = ${first};`
    case 'LOAD':
    case 'TRY_LOAD':
      return read(source, at, first)
    case 'STORE':
    case 'LET':
      return op === 'LET' && reference?.kind === 'local' && reference.local.captured
        ? `l${reference.local.slot} = new ${nameOf(Cell)}(${first});`
        : `${variableOf(source, operation)} = ${first};`
    case 'NOT':
      return `${first} = ${isFalsy(first)};`

    case 'JUMP':
      return source.goTo(at, target!)
    case 'JUMP_IF_FALSE':
    case 'JUMP_IF_TRUE':
      return `if (${op === 'JUMP_IF_TRUE' ? '!' : ''}${isFalsy(first)}) ${source.goTo(at, target!)}`
    case 'NEXT':
      return `if (!(${first} instanceof ${nameOf(Stream)})) ${source.exitBefore(at)}
        at = ${at}; ${first} = ${first}.pull();
        if (${first} === undefined) ${source.goTo(at, target!)}
        if (typeof ${first} === 'object' && ${first} instanceof Promise) {
          ${nameOf(waitForItem)}(${first}); ${source.exitDuring(at)}
        }`

    case 'MAKE_FUNCTION': {
      const cells = Array.from(operation.child!.scope.captures.values(), (from) => cellOf(source, from))
      return `${first} = ${nameOf(makeClosure)}(${nameOf(operation.child)}, [${cells}]);`
    }
    case 'CALL':
    case 'TAIL_CALL': {
      const args = codes().slice(1, -2)
      const count = routine.operations[at - 2]!.value as number
      return call(source, at, first, [args.slice(0, count), args.slice(count)], op === 'TAIL_CALL')
    }
    case 'RETURN':
      return source.isLoop ? source.exitBefore(at) : `return ${flow.pops[at] ? first : 'null'};`
    case 'CALL_NATIVE':
      return callNative(source, at, first)
    case 'TRY_CALL': {
      const isTail = routine.operations[at + 1]?.op === 'RETURN' && !flow.tries[at]
      return `${read(source, at, first)}
        if (typeof ${first} === 'function') { ${call(source, at, first, [[], []], isTail)} }`
    }

    case 'MAKE_ARRAY':
      return isAppend(source, at + 1) ? '' : `${first} = [${codes()}];`
    case 'MAKE_DICT':
      return `at = ${at}; ${first} = ${makeDict(source, at)};`
    default:
      return source.exitBefore(at)
  }
}

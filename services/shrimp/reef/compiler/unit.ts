// Compiles a hot function, or a hot loop, to one JavaScript function. Bun's JIT takes it from there.

import { meter, mustPause } from '../fuel'
import { Cell } from '../globals'
import { FRAME_WORDS, fail, handOver, handOverCall } from '../handover'
import { OPCODES } from '../opcodes'
import type { Routine, Run, RunLoop } from '../routine'
import { numbered, Source } from './source'
import { type Jump, spansFor } from './spans'
import { translate } from './translate'

/**
 * Larger code stays with the interpreter, though its inner loops may still be compiled. Compiling cannot be
 * cancelled, and the JIT would not optimise so large a function.
 */
const MAX_COMPILED = { instructions: 5000, variables: 1000, labels: 500 }

function jumpsIn({ routine, start, end }: Source): Jump[] {
  return routine.operations.slice(start, end).flatMap(({ op, target: to = -1 }, i) => {
    const from = start + i
    const isInside = OPCODES[op][0] === 'label' && op !== 'PUSH_TRY' && to >= start && to < end
    return isInside && to !== from + 1 ? [{ from, to }] : []
  })
}

const isPauseDue = ({ nameOf }: Source): string => `--${nameOf(meter)}.fuel < 0 && ${nameOf(mustPause)}()`

function instructionsOf(source: Source): string | undefined {
  const jumps = jumpsIn(source)
  const spans = new Set(jumps.map(({ to }) => to)).size <= MAX_COMPILED.labels ? spansFor(jumps) : undefined
  if (!spans) return undefined
  const lines: string[] = []
  for (let at = source.start; at < source.end; at++) {
    for (const { isLoop, end } of spans.filter(({ start }) => start === at))
      lines.push(
        isLoop
          ? `loop${at}: for (;;) { if (${isPauseDue(source)}) ${source.exitBefore(at)}`
          : `block${end}: {`,
      )
    lines.push(translate(source, at))
    for (const { isLoop } of spans.filter(({ end }) => end === at + 1).reverse())
      lines.push(isLoop ? 'break }' : '}')
  }
  if (source.end < source.routine.operations.length) lines.push(source.exitBefore(source.end))
  return lines.join('\n')
}

/** What functions and loops have in common. It runs to a `return`, or else to the end, for a handover. */
function bodyOf(source: Source): { code: string; height: number } | undefined {
  const { routine, flow, start, end, nameOf } = source
  const height = Math.max(...flow.heights.slice(start, end + 1)) + 1
  const instructions = height <= MAX_COMPILED.variables && instructionsOf(source)
  if (!instructions) return undefined
  // A handler needs only the operands that were there before its `try`.
  const kept = Math.max(...flow.tries.slice(start, end).map((open) => open?.height ?? 0), 0)
  const code = `${routine.scope.captures.size > 0 ? 'const cells = closure.cells;' : ''}
    var t, at = ${start}, pc;
    exit: try {
      ${instructions}
    } catch (error) { ${nameOf(fail)}(error); pc = at + 1; operands = [${numbered('s', kept)}] }`
  return { code, height }
}

function evaluate<T>({ constants }: Source, code: string): T {
  // Each use of a `const` from outside would carry a check that it has been set.
  const names = [...constants.values()].map((name, i) => `var ${name} = constants[${i}];`)
  return new Function('constants', `'use strict'; ${names.join(' ')} return ${code}`)([...constants.keys()])
}

export function compileFunction(routine: Routine): Run | undefined {
  const { flow, entry, operations, params, arity, slots, cellSlots } = routine
  if (!flow || entry > 0 || slots > MAX_COMPILED.variables) return undefined
  if (operations.length > MAX_COMPILED.instructions) return undefined
  const source = new Source(routine, 0, operations.length, false)
  const { nameOf } = source
  const body = bodyOf(source)
  if (!body) return undefined
  const args = numbered('l', arity)
  return evaluate(
    source,
    `function (${['closure', 'room', ...args]}) {
      let ${['operands', ...numbered('l', slots, arity), ...numbered('s', body.height)]};
      room -= ${FRAME_WORDS + slots + body.height};
      start: for (;;) {
        if (room < 0 || ${isPauseDue(source)}) return ${nameOf(handOverCall)}(closure, [${args}]);
        ${params.map((param, i) => `if (l${i} === undefined) l${i} = ${nameOf(param.default ?? null)};`).join(' ')}
        ${cellSlots.map((slot) => `l${slot} = new ${nameOf(Cell)}(l${slot});`).join(' ')}
        ${body.code}
        return ${nameOf(handOver)}(closure, at, pc, [${numbered('l', slots)}], operands);
      }
    }`,
  )
}

/** The slots that these instructions use. The main program has many more than any one of its loops. */
function slotsUsed({ routine, start, end }: Source): number[] {
  const references = routine.operations
    .slice(start, end)
    .flatMap(({ reference, child }) => [reference, ...(child?.scope.captures.values() ?? [])])
  return [...new Set(references.flatMap((to) => (to?.kind === 'local' ? [to.local.slot] : [])))]
}

export function compileLoop(routine: Routine, head: number): RunLoop | undefined {
  const { flow } = routine
  if (!flow) return undefined
  const end = flow.sources.get(head)!.at(-1)! + 1
  if (end - head > MAX_COMPILED.instructions) return undefined
  const source = new Source(routine, head, end, true)
  const slots = slotsUsed(source)
  const body = slots.length <= MAX_COMPILED.variables && bodyOf(source)
  if (!body) return undefined
  const given = numbered('s', body.height).map((name, i) =>
    i < flow.heights[head]! ? `${name} = operands[${i}]` : name,
  )
  return evaluate(
    source,
    `function (closure, room, locals, operands) {
      let ${[...given, ...slots.map((slot) => `l${slot} = locals[${slot}]`)]};
      ${body.code}
      ${slots.map((slot) => `locals[${slot}] = l${slot};`).join(' ')}
      ${source.nameOf(handOver)}(closure, at, pc, locals, operands);
    }`,
  )
}

// Reading a `Growing` list as a plain one costs its next append a copy. So where the value's only user can take
// it as it is, the instruction that pushes it is marked to lend it.

import { producerOf } from './flow'
import { hintsOf } from './hints'
import { nativeOf } from './operations'
import type { Operation, Routine } from './routine'

const NUMERIC = new Set(['SUB', 'MUL', 'DIV', 'MOD'])

const MAY_GROW = new Set(['LOAD', 'TRY_LOAD', 'TRY_CALL', 'CALL', 'TAIL_CALL', 'DUP', 'ADD'])

export function markLending(routine: Routine): void {
  const { operations, flow } = routine
  if (!flow) return
  const producerFor = (at: number, depth: number): number | undefined =>
    producerOf(operations, flow, at, flow.heights[at]! - depth)
  const takesGrowing = ({ op, name }: Operation): boolean =>
    op === 'CALL_NATIVE' && Boolean(hintsOf(nativeOf(routine, name))?.takesGrowing)
  /** The instructions so far whose result is never a list. */
  const scalars = new Set<number | undefined>()
  const lendTo = (at: number, depth: number): void => {
    const producer = producerFor(at, depth)
    if (producer === undefined || scalars.has(producer)) return
    const operation = operations[producer]!
    operation.lends = MAY_GROW.has(operation.op) || takesGrowing(operation)
  }
  const follows = (at: number, op: string): boolean => operations[at]?.op === op && !flow.sources.has(at)

  for (const [at, { op, value }] of operations.entries()) {
    if (NUMERIC.has(op) || (op === 'PUSH' && !Array.isArray(value))) scalars.add(at)
    else if (op === 'ADD') {
      if (scalars.has(producerFor(at, 1)) || scalars.has(producerFor(at, 2))) scalars.add(at)
      lendTo(at, 2)
    } else if (op === 'EQ' || op === 'NEQ') lendTo(at, 2)
    else if ((op === 'STORE' || op === 'LET') && producerFor(at, 1) === at - 1) lendTo(at, 1)
    // A function that ends in an assignment returns its value too. Its caller settles that, if it uses it.
    else if (op === 'DUP' && follows(at + 1, 'STORE') && follows(at + 2, 'RETURN')) lendTo(at, 1)
    else if (op === 'RETURN' && flow.pops[at]) lendTo(at, 1)
    // The positional arguments, of a call that has no others. They lie under the two counts.
    else if ((op === 'CALL' || op === 'TAIL_CALL') && operations[at - 1]!.value === 0)
      for (let depth = 3; depth < flow.pops[at]!; depth++) lendTo(at, depth)
    else if (takesGrowing(operations[at]!))
      for (let depth = 1; depth <= flow.pops[at]!; depth++) lendTo(at, depth)
  }
}

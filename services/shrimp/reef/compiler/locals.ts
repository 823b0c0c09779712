// What is certain about a routine's locals. Each check that a read can do without makes the JIT start sooner.

import { successors } from '../flow'
import type { Routine } from '../routine'

const slotWrittenAt = ({ operations }: Routine, at: number): number | undefined => {
  const { op, reference } = operations[at]!
  return (op === 'STORE' || op === 'LET') && reference?.kind === 'local' ? reference.local.slot : undefined
}

export const bitOf = (slot: number): bigint => 1n << BigInt(slot)

/** For each instruction, a bit for each local that every path to it has set. */
export function assignedSlots(routine: Routine): bigint[] {
  const assigned: bigint[] = []
  const paths: [number, bigint][] = [[routine.entry, bitOf(routine.arity) - 1n]]
  for (let path = paths.pop(); path; path = paths.pop()) {
    const [at, arriving] = path
    const certain = (assigned[at] ?? arriving) & arriving
    if (certain === assigned[at]) continue
    assigned[at] = certain
    const slot = slotWrittenAt(routine, at)
    for (const [next] of successors(routine.operations[at]!, at))
      paths.push([next, slot === undefined ? certain : certain | bitOf(slot)])
  }
  return assigned
}

/** The locals that may hold a `Growing` list: the parameters, and those that one is lent to. */
export function growingSlots(routine: Routine): Set<number | undefined> {
  const { operations } = routine
  // lending.ts lends to a store only from the instruction before it, or through a DUP.
  const isLent = (at: number): boolean => operations[at]?.op === 'DUP' || Boolean(operations[at]?.lends)
  const stored = operations.flatMap((_, at) => (isLent(at - 1) ? [slotWrittenAt(routine, at)] : []))
  return new Set([...routine.params.keys(), ...stored])
}

// The JavaScript that is being written for a function or a loop, and the names that it uses:
//   l0, l1 …  the locals            s0, s1 …  the operand stack      k0, k1 …  constants, names and helpers
//   t         a temporary           at        the instruction that is running, for errors
// Only this folder's own text and numbers go into the source. Anything else is reached through `nameOf`.

import { type Flow, producerOf } from '../flow'
import { settled } from '../growing'
import type { NameOf, Operand } from '../hints'
import type { Operation, Routine } from '../routine'
import { assignedSlots, growingSlots } from './locals'

export const numbered = (prefix: string, end: number, start = 0): string[] =>
  Array.from({ length: end - start }, (_, i) => `${prefix}${start + i}`)

export class Source {
  readonly flow: Flow
  readonly assigned: bigint[]
  readonly growing: Set<number | undefined>
  readonly constants = new Map<unknown, string>()

  constructor(
    readonly routine: Routine,
    /** The instructions that it covers. A jump out of them goes back to the interpreter. */
    readonly start: number,
    readonly end: number,
    readonly isLoop: boolean,
  ) {
    this.flow = routine.flow!
    this.assigned = assignedSlots(routine)
    this.growing = growingSlots(routine)
  }

  readonly nameOf: NameOf = (value) => {
    if (Object.is(value, -0)) return '(-0)'
    if (typeof value === 'number' || typeof value === 'boolean' || value === null) return `(${value})`
    if (!this.constants.has(value)) this.constants.set(value, `k${this.constants.size}`)
    return this.constants.get(value)!
  }

  /** The slot of the first value that an instruction pops, which is where its result goes. */
  slotAt(at: number): number {
    return this.flow.heights[at]! - this.flow.pops[at]!
  }

  operandsAt(at: number): Operand[] {
    const { operations } = this.routine
    return numbered('s', this.flow.heights[at]!, this.slotAt(at)).map((code, i) => {
      const producer = operations[producerOf(operations, this.flow, at, this.slotAt(at) + i) ?? -1]
      return producer?.op === 'PUSH' ? { code: this.nameOf(producer.value), value: producer.value } : { code }
    })
  }

  /** Leaves the instruction to the interpreter. */
  exitBefore(at: number): string {
    return `{ pc = at = ${at}; operands = [${numbered('s', this.flow.heights[at]!)}]; break exit }`
  }

  /** Leaves to the interpreter an instruction that has popped its operands, and waits for its result. */
  exitDuring(at: number): string {
    return `{ at = ${at}; pc = ${at + 1}; operands = [${numbered('s', this.slotAt(at))}]; break exit }`
  }

  goTo(from: number, to: number): string {
    if (to < this.start || to >= this.end) return this.exitBefore(to)
    return to === from + 1 ? ';' : to <= from ? `continue loop${to};` : `break block${to};`
  }

  /** Makes a `Growing` list in the slot a plain one, unless the instruction lends it. */
  settle(slot: string, { lends }: Operation): string {
    return lends ? '' : `if (typeof ${slot} === 'object') ${slot} = ${this.nameOf(settled)}(${slot});`
  }
}

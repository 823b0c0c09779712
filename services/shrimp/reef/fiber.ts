import { Problem } from '../../../shared/base/problem'
import { plural } from '../../../shared/values/print'
import type { Value } from '../../../shared/values/value'
import { Cell } from './globals'
import type { Closure } from './load'

/** Deep enough to recurse over any real data, yet endless recursion reaches it in a few milliseconds. */
const MAX_CALL_DEPTH = 100_000
/** How many calls and jumps may run before the VM checks whether to pause for the event loop. */
export const FUEL = 1000

export const tooDeep = (): Problem =>
  new Problem(
    'The recursion is too deep',
    `Calls nest up to ${plural(MAX_CALL_DEPTH, 'level')}. Check that the function has a case that stops.`,
  )

/** An open `try`: the registers to restore when an error is caught. */
export type Handler = { depth: number; base: number; sp: number; pc: number }

/**
 * A call stack with its registers. Each frame holds the function, then its locals from `base` up, then its
 * operands. A function called from JavaScript gets a fiber of its own.
 */
export class Fiber {
  stack: unknown[] = new Array(64).fill(null)
  sp = 0
  base = 0
  pc = 0
  /** Two numbers for each suspended caller: its return address and its `base`. */
  frames = new Int32Array(16)
  depth = 0
  handlers: Handler[] = []
  fuel = FUEL
  result: Value | undefined = undefined

  get closure(): Closure {
    return this.stack[this.base - 1] as Closure
  }

  /** Where the running call's operands start, just above its locals. */
  get floor(): number {
    return this.base + this.closure.routine.slots
  }

  push(value: unknown): void {
    this.stack[this.sp++] = value
  }

  pop(): Value {
    return this.stack[--this.sp] as Value
  }

  popMany(count: number): Value[] {
    this.sp -= count
    return this.stack.slice(this.sp, this.sp + count) as Value[]
  }

  /** Saves the running call's return address and `base`, before another call starts. */
  suspend(): void {
    if (this.depth >= MAX_CALL_DEPTH) throw tooDeep()
    if (this.depth * 2 === this.frames.length) {
      const frames = new Int32Array(Math.min(this.frames.length * 4, MAX_CALL_DEPTH * 2))
      frames.set(this.frames)
      this.frames = frames
    }
    this.frames[this.depth * 2] = this.pc
    this.frames[this.depth * 2 + 1] = this.base
    this.depth++
  }

  /** Pushes a frame for the function and jumps to it. A missing argument is its default, else null. */
  enter(closure: Closure, args: readonly (Value | undefined)[]): void {
    const { params, slots, cellSlots, entry } = closure.routine
    const { stack } = this
    while (stack.length < this.sp + slots + 32) stack.push(null)
    this.push(closure)
    this.base = this.sp
    for (let slot = 0; slot < slots; slot++) {
      const given = args[slot]
      this.push(
        slot >= params.length ? undefined : given !== undefined ? given : (params[slot]!.default ?? null),
      )
    }
    for (let i = 0; i < cellSlots.length; i++) {
      const at = this.base + cellSlots[i]!
      stack[at] = new Cell(stack[at] as Value)
    }
    this.pc = entry
  }

  /** Drops the running call's frame, and its `try`s with it. */
  drop(): void {
    while (this.handlers.at(-1)?.depth === this.depth) this.handlers.pop()
    this.sp = this.base - 1
  }

  /** Returns `value` from the running call. */
  leave(value: Value): void {
    this.drop()
    if (this.depth === 0) {
      this.result = value
      return
    }
    this.depth--
    this.pc = this.frames[this.depth * 2]!
    this.base = this.frames[this.depth * 2 + 1]!
    this.push(value)
  }
}

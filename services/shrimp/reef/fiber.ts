import { Problem } from '../../../shared/base/problem'
import { plural } from '../../../shared/values/print'
import type { Value } from '../../../shared/values/value'
import { Cell } from './globals'
import type { Closure } from './load'

/** Deep enough to recurse over any real data, and reached in a few milliseconds by a runaway. */
const MAX_CALL_DEPTH = 100_000
/** Calls and jumps between looks at the clock. */
export const FUEL = 1000

export const tooDeep = (): Problem =>
  new Problem(
    'The recursion is too deep',
    `Calls nest up to ${plural(MAX_CALL_DEPTH, 'level')}. Check that the function has a case that stops.`,
  )

export type Handler = { depth: number; base: number; sp: number; pc: number }

/**
 * One chain of calls. A frame is the function, then its variables from `base` up, then its working values.
 * A function called from JavaScript gets a fiber of its own.
 */
export class Fiber {
  stack: unknown[] = new Array(64).fill(null)
  sp = 0
  base = 0
  pc = 0
  /** For each waiting call: where to go on, and its base. */
  frames = new Int32Array(16)
  depth = 0
  handlers: Handler[] = []
  fuel = FUEL
  result: Value | undefined = undefined

  get closure(): Closure {
    return this.stack[this.base - 1] as Closure
  }

  /** Where the running call's working values start. */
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

  /** Remembers the running call, to return to it. */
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

  /** Starts a function on top of the stack. A missing argument is its default, else null. */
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

  /** Leaves the running call with a value. */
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

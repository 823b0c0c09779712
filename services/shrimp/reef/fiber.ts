import { Problem } from '../../../shared/base/problem'
import { plural } from '../../../shared/values/print'
import type { Eventually, Value } from '../../../shared/values/value'
import type { Try } from './flow'
import { Cell } from './globals'
import { type Held, settled } from './growing'
import type { Closure, Operation } from './routine'

/** Deep enough to recurse over any real data, yet endless recursion reaches it in a few milliseconds. */
export const MAX_CALL_DEPTH = 100_000

export const tooDeep = (): Problem =>
  new Problem(
    'The recursion is too deep',
    `Calls nest up to ${plural(MAX_CALL_DEPTH, 'level')}. Check that the function has a case that stops.`,
  )

/** Something to wait for before the next instruction, if anything. */
export type Wait = Promise<void> | undefined

/** An open `try`: the registers to restore when an error is caught. */
export type Handler = { depth: number; base: number; sp: number; pc: number }

/**
 * A call stack with its registers. Each frame holds the function, then its locals from `base` up, then its
 * operands. A function called from JavaScript gets a fiber of its own.
 */
export class Fiber {
  stack: unknown[] = []
  sp = 0
  base = 0
  pc = 0
  /** Two numbers for each suspended caller: its return address and its `base`. */
  frames: number[] = []
  depth = 0
  handlers: Handler[] = []
  result: Held | undefined = undefined

  get closure(): Closure {
    return this.stack[this.base - 1] as Closure
  }

  /** Where the running call's operands start, just above its locals. */
  get floor(): number {
    return this.base + this.closure.routine.slots
  }

  /** The instruction that is running, or that waits for a call or a promise. */
  get operation(): Operation {
    return this.closure.routine.operations[this.pc - 1]!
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

  /** Pushes the running instruction's result, once it is there. */
  give(result: unknown): Wait {
    if (result instanceof Promise) return result.then((value) => this.give(value))
    return void this.push(this.operation.lends ? (result ?? null) : settled(result ?? null))
  }

  /** Finishes a `NEXT`, with the stream's next item or its end. */
  giveItem(item: Eventually<Value | undefined>): Wait {
    if (item instanceof Promise) return item.then((found) => this.giveItem(found))
    if (item === undefined) this.pc = this.operation.target!
    else this.push(item)
  }

  /** Saves the running call's return address and `base`, before another call starts. */
  suspend(): void {
    if (this.depth >= MAX_CALL_DEPTH) throw tooDeep()
    this.frames[this.depth * 2] = this.pc
    this.frames[this.depth * 2 + 1] = this.base
    this.depth++
  }

  /** Pushes a frame for the function and jumps to it. A missing argument is its default, else null. */
  enter(closure: Closure, args: readonly (Value | undefined)[]): void {
    const { params, slots, cellSlots, entry } = closure.routine
    const { stack } = this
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

  /** Pushes a frame for a call that compiled code began: its locals and operands, and its open `try`s. */
  reenter(closure: Closure, pc: number, values: unknown[], innermost: Try | undefined): void {
    this.push(closure)
    this.base = this.sp
    this.pc = pc
    for (const value of values) this.push(value)
    const { depth, base, floor, handlers } = this
    const outer = handlers.length
    for (let open = innermost; open; open = open.outer)
      handlers.splice(outer, 0, { depth, base, sp: floor + open.height, pc: open.handler })
  }

  unwindTo(handler: Handler): void {
    Object.assign(this, handler)
    // Reef may pop below its `try`, and a later call's variables may have been left in those places.
    for (let i = this.floor; i < this.sp && !this.closure.routine.flow; i++) {
      const left = this.stack[i]
      this.stack[i] = left instanceof Cell ? null : settled(left ?? null)
    }
  }

  /** Drops the running call's frame, and its `try`s with it. */
  drop(): void {
    while (this.handlers.at(-1)?.depth === this.depth) this.handlers.pop()
    this.sp = this.base - 1
  }

  /** Returns `value` from the running call. */
  leave(value: Held): undefined {
    this.drop()
    if (this.depth === 0) {
      this.result = value
      return
    }
    this.depth--
    this.pc = this.frames[this.depth * 2]!
    this.base = this.frames[this.depth * 2 + 1]!
    this.give(value)
  }
}

// The loaded form of a program, which both tiers run.

import type { Fn, Value } from '../../../shared/values/value'
import type { Flow } from './flow'
import type { Cell, Globals } from './globals'
import type { Held } from './growing'
import type { Bytecode, Instruction, Param } from './opcodes'
import type { Reference, Scope } from './resolve'

export type Natives = Record<string, (...args: never[]) => unknown>

export type Program = {
  bytecode: Bytecode
  globals: Globals
  natives: Natives
  /** The globals that its functions assign to because they existed when it was loaded. */
  assigned: Set<string>
  /** The main program first. */
  routines: Routine[]
}

/** A loaded instruction. Its `target` is a position in its own routine. */
export type Operation = Instruction & {
  name: string
  /** How many values it needs on the stack, at least. */
  needs: number
  /** Where its variable is. */
  reference: Reference | undefined
  global: Cell | undefined
  /** The function that it makes. */
  child: Routine | undefined
  /** Whether it may push a `Growing` list as it is. See lending.ts. */
  lends: boolean
}

/**
 * Calls a function, with `room` left on JavaScript's stack. It gives undefined if it has left the rest of the
 * call to the interpreter. See handover.ts.
 */
export type Run = (closure: Closure, room: number, ...args: (Value | undefined)[]) => Held | undefined

/** Runs a loop from its head, with its frame's locals and operands. It always ends in a handover. */
export type RunLoop = (closure: Closure, room: number, locals: unknown[], operands: unknown[]) => void

/** One function's loaded code, shared by all of its closures. */
export type Routine = {
  program: Program
  index: number
  scope: Scope
  params: Param[]
  arity: number
  slots: number
  /** The slots that hold a `Cell`, because a function captures them. */
  cellSlots: number[]
  entry: number
  operations: Operation[]
  /** Undefined if the stack's height depends on the path taken. Only the interpreter runs such code. */
  flow: Flow | undefined
  run: Run
  /** Counts a turn of the loop that starts at `head`, and gives its compiled form once it is hot. */
  loopAt(head: number): RunLoop | undefined
}

/** A Reef function is a JavaScript function too, so commands can simply call it. */
export type Closure = Fn & { routine: Routine; cells: Cell[] }

export const isClosure = (value: unknown): value is Closure =>
  typeof value === 'function' && 'routine' in value

// The second half of loading: turns each function into the flat code that the fast loop runs.

import type { Fn, Value } from '../../../shared/values/value'
import type { Cell, Globals } from './globals'
import type { Bytecode, Instruction, Opcode, Param } from './opcodes'
import { type Reference, resolve, type Scope } from './resolve'

/** The fast loop's opcodes. It handles the common case of each, and leaves the rest to `step`. */
// biome-ignore lint/suspicious/noConstEnum: the cases must be literals for the switch to become a jump table
export const enum Fast {
  Step,
  Push,
  Pop,
  Dup,
  GetLocal,
  GetGlobal,
  GetOuter,
  TryLocal,
  SetLocal,
  SetGlobal,
  SetOuter,
  Add,
  Subtract,
  Multiply,
  Modulo,
  Compare,
  Jump,
  JumpIfFalse,
  Return,
  // Superinstructions: each replaces the first of a sequence. The rest stay in place, as jump targets and for
  // the cases that the fast loop cannot handle.
  AddConstant,
  LocalAddConstant,
  CompareJump,
  LocalCompareJump,
  Call,
  TailCall,
}

/** Each instruction takes this many slots in `code`: a `Fast` opcode and three operands. */
export const WIDTH = 4
/** A comparison is encoded as a bit mask of the outcomes that make it true: `<=` is `LESS | SAME`. */
export const [LESS, SAME, MORE] = [1, 2, 4]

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

/** One function's loaded code, shared by all of its closures. */
export type Routine = {
  program: Program
  index: number
  scope: Scope
  params: Param[]
  /**
   * The argument count with which the fast loop can call it, or -1 if captured locals make it need `step`.
   */
  arity: number
  slots: number
  cellSlots: number[]
  entry: number
  code: Int32Array
  instructions: Instruction[]
  constants: (Value | undefined)[]
  globals: Cell[]
  children: Map<number, Routine>
}

/** A Reef function is a JavaScript function too, so commands can simply call it. */
export type Closure = Fn & { routine: Routine; cells: Cell[] }

export const isClosure = (value: unknown): value is Closure =>
  typeof value === 'function' && 'routine' in value

const SIMPLE: Partial<Record<Opcode, Fast>> = {
  POP: Fast.Pop,
  DUP: Fast.Dup,
  ADD: Fast.Add,
  SUB: Fast.Subtract,
  MUL: Fast.Multiply,
  MOD: Fast.Modulo,
  JUMP: Fast.Jump,
  JUMP_IF_FALSE: Fast.JumpIfFalse,
  RETURN: Fast.Return,
}
export const COMPARISONS: Partial<Record<Opcode, number>> = {
  EQ: SAME,
  NEQ: LESS | MORE,
  LT: LESS,
  GT: MORE,
  LTE: LESS | SAME,
  GTE: MORE | SAME,
}

/** Whether it pushes an integer of up to 31 bits, which fits in `code` even when negated. */
const pushesSmallInt = (instruction: Instruction | undefined): boolean =>
  typeof instruction?.value === 'number' && instruction.value === (instruction.value << 1) >> 1

/** The amount that `PUSH n` and then `ADD` or `SUB` adds. */
function addend([push, operator]: Instruction[]): number | undefined {
  const sign = operator?.op === 'ADD' ? 1 : operator?.op === 'SUB' ? -1 : 0
  return sign && pushesSmallInt(push) ? sign * (push!.value as number) : undefined
}

const comparesAndJumps = ([compare, jump]: Instruction[]): number | undefined =>
  compare && jump?.op === 'JUMP_IF_FALSE' ? COMPARISONS[compare.op] : undefined

function encodeVariable(
  [{ op, name }, ...next]: [Instruction, ...Instruction[]],
  to: Reference,
  routine: Routine,
): number[] {
  const writes = op === 'STORE' || op === 'LET'
  if (to.kind === 'local') {
    const { slot, captured } = to.local
    if (captured) return [Fast.Step]
    if (writes || op === 'TRY_CALL') return [writes ? Fast.SetLocal : Fast.TryLocal, slot]
    const amount = addend(next)
    if (amount !== undefined) return [Fast.LocalAddConstant, slot, amount]
    const outcomes = pushesSmallInt(next[0]) && comparesAndJumps(next.slice(1))
    return outcomes
      ? [Fast.LocalCompareJump, slot, next[0]!.value as number, outcomes]
      : [Fast.GetLocal, slot]
  }
  if (op === 'TRY_CALL') return [Fast.Step]
  if (to.kind === 'outer') return [writes ? Fast.SetOuter : Fast.GetOuter, to.index]
  return [
    writes ? Fast.SetGlobal : Fast.GetGlobal,
    routine.globals.push(routine.program.globals.cell(name!)) - 1,
  ]
}

function encode(run: [Instruction, ...Instruction[]], routine: Routine): number[] {
  const [{ op, name, value, target }, second, third] = run
  if (name !== undefined && op !== 'CALL_NATIVE')
    return encodeVariable(run, routine.scope.references.get(name)!, routine)
  if (op === 'PUSH') {
    const constant = routine.constants.push(value) - 1
    const call =
      third?.op === 'CALL' ? Fast.Call : third?.op === 'TAIL_CALL' && routine.index > 0 && Fast.TailCall
    if (call && pushesSmallInt(run[0]) && (value as number) >= 0 && second?.value === 0)
      return [call, constant, value as number]
    const amount = addend(run)
    return amount === undefined ? [Fast.Push, constant] : [Fast.AddConstant, constant, amount]
  }
  const outcomes = COMPARISONS[op]
  if (outcomes) return [comparesAndJumps(run) ? Fast.CompareJump : Fast.Compare, outcomes]
  return [SIMPLE[op] ?? Fast.Step, target ?? 0]
}

function loadRoutine(scope: Scope, program: Program): Routine {
  const addresses = new Map(scope.body.map((index, position) => [index, position * WIDTH]))
  const instructions = scope.body.map((index): Instruction => {
    const instruction = program.bytecode.instructions[index] ?? { op: 'HALT' }
    return { ...instruction, target: addresses.get(instruction.target ?? -1) }
  })
  const cellSlots = [...scope.locals.values()].filter((local) => local.captured).map((local) => local.slot)
  const routine: Routine = {
    program,
    index: program.routines.length,
    scope,
    params: scope.params,
    arity: cellSlots.length ? -1 : scope.params.length,
    slots: scope.locals.size,
    cellSlots,
    entry: addresses.get(scope.entry)!,
    code: new Int32Array(instructions.length * WIDTH),
    instructions,
    // A first entry that is no number makes the JIT give every routine's array the same element type.
    constants: [undefined],
    globals: [],
    children: new Map(),
  }
  program.routines.push(routine)
  for (const [position, instruction] of instructions.entries()) {
    routine.code.set(
      encode([instruction, ...instructions.slice(position + 1, position + 4)], routine),
      position * WIDTH,
    )
  }
  for (const [index, child] of scope.children)
    routine.children.set(addresses.get(index)!, loadRoutine(child, program))
  return routine
}

export function load(
  bytecode: Bytecode,
  natives: Natives,
  globals: Globals,
  existed = (name: string): boolean => globals.get(name) !== undefined,
): Program {
  const program: Program = { bytecode, globals, natives, assigned: new Set(), routines: [] }
  const isAssigned = (name: string): boolean => existed(name) && Boolean(program.assigned.add(name))
  loadRoutine(resolve(bytecode.instructions, isAssigned), program)
  return program
}

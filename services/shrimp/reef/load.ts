// The second half of loading: makes a routine of each function, with all that its instructions refer to.

import { flowOf, needsOf } from './flow'
import type { Globals } from './globals'
import { markLending } from './lending'
import { type Bytecode, OPCODES } from './opcodes'
import { resolve, type Scope } from './resolve'
import type { Natives, Operation, Program, Routine } from './routine'
import { countingLoops, warmingUp } from './tier'

function loadRoutine(scope: Scope, program: Program): Routine {
  const positions = new Map(scope.body.map((index, position) => [index, position]))
  const operations = scope.body.map((index): Operation => {
    const instruction = program.bytecode.instructions[index] ?? { op: 'HALT' }
    const { op, name = '', value, target = -1, count, span } = instruction
    const reference = OPCODES[op][0] === 'name' ? scope.references.get(name) : undefined
    return {
      op,
      name,
      value: value ?? null,
      target: positions.get(target),
      count,
      span,
      needs: needsOf(instruction),
      reference,
      global: reference?.kind === 'global' ? program.globals.cell(name) : undefined,
      child: undefined,
      lends: false,
    }
  })
  const entry = positions.get(scope.entry)!
  const routine: Routine = {
    program,
    index: program.routines.length,
    scope,
    params: scope.params,
    arity: scope.params.length,
    slots: scope.locals.size,
    cellSlots: [...scope.locals.values()].filter((local) => local.captured).map((local) => local.slot),
    entry,
    operations,
    flow: flowOf(operations, entry),
    run: warmingUp(),
    loopAt: countingLoops(),
  }
  markLending(routine)
  // Stored closures name their routine by its index, so this order must not change.
  program.routines.push(routine)
  for (const [index, child] of scope.children)
    operations[positions.get(index)!]!.child = loadRoutine(child, program)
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

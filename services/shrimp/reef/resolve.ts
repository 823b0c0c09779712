// The first half of loading: finds each function's instructions, and gives each name a slot.

import { Problem } from '../../../shared/base/problem'
import { successors } from './flow'
import type { Instruction, Param } from './opcodes'

/** Shrimp nests at most 200 deep, so only Reef whose MAKE_FUNCTION points at its own body reaches this. */
const MAX_FUNCTION_NESTING = 500
/**
 * A body is loaded once for each MAKE_FUNCTION that points at it, so a short program could grow
 * exponentially.
 */
const MAX_REPEATED_INSTRUCTIONS = 250_000

export type Local = { slot: number; captured: boolean; firstAssigned: number }
export type Reference =
  { kind: 'local'; local: Local } | { kind: 'outer'; index: number } | { kind: 'global' }

export type Scope = {
  parent?: Scope
  /** The index of the `MAKE_FUNCTION` that makes it. */
  site: number
  entry: number
  params: Param[]
  /** The indexes of its instructions, in order. */
  body: number[]
  locals: Map<string, Local>
  /** The cells that a new closure copies from the enclosing function: its locals, or its own captures. */
  captures: Map<string, Reference & { position: number }>
  references: Map<string, Reference>
  children: Map<number, Scope>
}

function reachable(instructions: Instruction[], entry: number): number[] {
  const seen = new Set([entry])
  for (const index of seen) {
    const instruction = instructions[index]
    if (instruction) for (const [next] of successors(instruction, index)) seen.add(next)
  }
  return [...seen].sort((a, b) => a - b)
}

function reference(scope: Scope, name: string): Reference {
  const local = scope.locals.get(name)
  if (local) return { kind: 'local', local }
  const outer = scope.parent && reference(scope.parent, name)
  if (!outer || outer.kind === 'global') return { kind: 'global' }
  if (outer.kind === 'local') outer.local.captured = true
  if (!scope.captures.has(name)) scope.captures.set(name, { ...outer, position: scope.captures.size })
  return { kind: 'outer', index: scope.captures.get(name)!.position }
}

/** Gives the main program's scope. `isAssigned` tells which globals existed before it. */
export function resolve(instructions: Instruction[], isAssigned: (name: string) => boolean): Scope {
  const globalsAssigned = new Map<string, number>()
  let loaded = 0

  // STORE writes an outer variable only if that was assigned before this function's definition.
  function assignedOutside({ parent, site }: Scope, name: string): boolean {
    if (!parent) return false
    const local = parent.locals.get(name)
    if (local) return local.firstAssigned < site
    if (parent.parent) return assignedOutside(parent, name)
    return (globalsAssigned.get(name) ?? Infinity) < site || isAssigned(name)
  }

  function visit(
    parent: Scope | undefined,
    site: number,
    entry: number,
    params: Param[],
    depth: number,
  ): Scope {
    const body = reachable(instructions, entry)
    loaded += body.length
    if (depth > MAX_FUNCTION_NESTING)
      throw new Problem('The functions are nested too deep to load: a body cannot make itself')
    if (loaded - instructions.length > MAX_REPEATED_INSTRUCTIONS) {
      throw new Problem(
        `Bodies that are made in several places repeat over ${MAX_REPEATED_INSTRUCTIONS} instructions`,
      )
    }
    const locals = new Map(
      params.map(({ name }, slot) => [name, { slot, captured: false, firstAssigned: -1 }]),
    )
    if (locals.size < params.length) throw new Problem('A function has two parameters with the same name')
    const scope: Scope = {
      parent,
      site,
      entry,
      params,
      body,
      locals,
      captures: new Map(),
      references: new Map(),
      children: new Map(),
    }

    for (const index of body) {
      const { op, name = '' } = instructions[index] ?? {}
      if ((op !== 'LET' && op !== 'STORE') || locals.has(name)) continue
      if (op === 'LET' || (parent && !assignedOutside(scope, name))) {
        locals.set(name, { slot: locals.size, captured: false, firstAssigned: index })
      } else if (!parent && !globalsAssigned.has(name)) globalsAssigned.set(name, index)
    }
    for (const index of body) {
      const { op, name, target, params } = instructions[index] ?? {}
      if (op === 'MAKE_FUNCTION') scope.children.set(index, visit(scope, index, target!, params!, depth + 1))
      else if (name !== undefined && op !== 'CALL_NATIVE') scope.references.set(name, reference(scope, name))
    }
    return scope
  }

  return visit(undefined, -1, 0, [], 0)
}

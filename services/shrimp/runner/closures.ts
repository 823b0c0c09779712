// Serialises the variables that hold functions. They form one graph, because two closures may share a
// captured variable.

import { Problem } from '../../../shared/base/problem'
import type { Fn, Value } from '../../../shared/values/value'
import { Cell } from '../reef/globals'
import { load } from '../reef/load'
import type { Bytecode } from '../reef/opcodes'
import { type Closure, isClosure, type Program } from '../reef/routine'
import { makeClosure } from '../reef/run'
import type { CommandFn } from '../shell/commands'
import type { Shell } from '../shell/shell'
import { decodeValue, type Encoded, Encoder } from './codec'

type StoredClosure = [program: number, routine: number, cells: number[]]
type Graph = {
  variables: [string, Encoded][]
  programs: {
    bytecode: Encoded
    assigned: string[]
    /** A script's own variables. */
    globals?: [string, Encoded][]
  }[]
  closures: StoredClosure[]
  /** Empty for a variable that has not been assigned yet. */
  cells: ([Encoded] | [])[]
}

/** Returns the thing's index, and assigns the next one the first time that it is seen. */
function numbered<T>(numbers: Map<T, number>, thing: T): number {
  if (!numbers.has(thing)) numbers.set(thing, numbers.size)
  return numbers.get(thing)!
}

/**
 * Returns the JSON, and the cells that it was made from. If one of those changes, it must be encoded again.
 */
export function encodeClosures(
  shell: Shell,
  variables: [string, Value][],
  room: number,
): { text: string; cells: Cell[] } {
  const [programs, closures, cells] = [
    new Map<Program, number>(),
    new Map<Closure, number>(),
    new Map<Cell, number>(),
  ]
  const watched: Cell[] = []
  const { encode } = new Encoder(room, (fn) => {
    if (isClosure(fn)) return numbered(closures, fn)
    if ('command' in fn) return (fn as CommandFn).command
    throw new Problem('a TypeScript function')
  })
  const encodeAll = (entries: [string, Value][]): [string, Encoded][] =>
    entries.map(([name, value]) => [name, encode(value)])
  const graph: Graph = { variables: encodeAll(variables), programs: [], closures: [], cells: [] }

  // Encoding a cell may find more closures, and a Map's iterator visits those too.
  for (const { routine, cells: captured } of closures.keys()) {
    const { program } = routine
    if (!programs.has(program)) {
      const own = program.globals === shell.globals ? undefined : program.globals.entries()
      watched.push(...(own ?? []).map(([name]) => program.globals.cell(name)))
      graph.programs.push({
        bytecode: encode(withoutUndefined(program.bytecode)),
        assigned: [...program.assigned],
        globals: own && encodeAll(own),
      })
    }
    for (const cell of captured) {
      if (!cells.has(cell))
        graph.cells[numbered(cells, cell)] = cell.value === undefined ? [] : [encode(cell.value)]
    }
    graph.closures.push([
      numbered(programs, program),
      routine.index,
      captured.map((cell) => cells.get(cell)!),
    ])
  }
  return { text: JSON.stringify(graph), cells: [...cells.keys(), ...watched] }
}

/** Drops undefined fields, which a Shrimp value cannot hold. */
function withoutUndefined({ instructions, ...rest }: Bytecode): Value {
  const defined = (object: object): Value =>
    Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined))
  return defined({ ...rest, instructions: instructions.map(defined) })
}

export function decodeClosures(shell: Shell, text: string): [string, Value][] {
  const graph: Graph = JSON.parse(text)
  const decode = (encoded: Encoded): Value =>
    decodeValue(
      encoded,
      (fn): Fn => (typeof fn === 'string' ? shell.commands.reference(fn) : closures[fn as number]!),
    )

  const programs = graph.programs.map(({ bytecode, assigned, globals }) => {
    const owner = globals ? shell.forScript() : shell
    return load(decode(bytecode) as unknown as Bytecode, owner.natives, owner.globals, (name) =>
      assigned.includes(name),
    )
  })
  const cells = graph.cells.map(() => new Cell(undefined))
  const closures = graph.closures.map(([program, routine, captured]) =>
    makeClosure(
      programs[program]!.routines[routine]!,
      captured.map((i) => cells[i]!),
    ),
  )
  for (const [i, [value]] of graph.cells.entries())
    cells[i]!.value = value === undefined ? value : decode(value)
  for (const [i, { globals = [] }] of graph.programs.entries()) {
    for (const [name, value] of globals) programs[i]!.globals.cell(name).value = decode(value)
  }
  return graph.variables.map(([name, value]) => [name, decode(value)])
}

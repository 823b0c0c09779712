// What can be told about the stack without running the code.

import { type Instruction, OPCODES } from './opcodes'

/** An open `try`: where its handler starts, the stack's height when it opened, and the one around it. */
export type Try = { handler: number; height: number; outer: Try | undefined }

/** What holds before each instruction, on every path to it. */
export type Flow = {
  heights: number[]
  pops: number[]
  tries: (Try | undefined)[]
  /** The instructions that jump to each. The entry counts as jumped to from -1. */
  sources: Map<number, number[]>
}

/** A handler gets the error, and NEXT pushes no item at the end. */
const HEIGHT_ON_JUMP: Record<string, number> = { PUSH_TRY: 1, NEXT: -1 }
const NO_FALL_THROUGH = new Set(['JUMP', 'RETURN', 'HALT', 'THROW', 'BREAK'])
/** How far back to look for what pushed a value, which keeps loading linear. */
const MAX_LOOKBACK = 500
/** A height that is lowered this often is taken to fall to 0, which keeps checking linear. */
const MAX_VISITS = 50

const jumps = ({ op }: Instruction): boolean => OPCODES[op][0] === 'label'

/** The instructions that may run next, each with what the way there adds to the stack's height. */
export function successors(instruction: Instruction, at: number): [next: number, change: number][] {
  const { op, target } = instruction
  const found: [number, number][] = jumps(instruction) ? [[target!, HEIGHT_ON_JUMP[op] ?? 0]] : []
  if (!NO_FALL_THROUGH.has(op)) found.push([at + 1, 0])
  return found
}

/** How many values an instruction pops, at least. */
export const needsOf = ({ op, count }: Instruction): number =>
  OPCODES[op][1] * (count ?? (op === 'CALL_NATIVE' ? 0 : 1))

function sourcesOf(instructions: Instruction[], entries: number[]): Flow['sources'] {
  const sources = new Map(entries.map((entry) => [entry, [-1]]))
  for (const [at, instruction] of instructions.entries()) {
    if (!jumps(instruction)) continue
    if (!sources.get(instruction.target!)?.push(at)) sources.set(instruction.target!, [at])
  }
  return sources
}

/** How many values an instruction pops, or undefined for a call whose counts are computed. */
function popsAt(
  instructions: Instruction[],
  at: number,
  height: number,
  sources: Flow['sources'],
): number | undefined {
  const instruction = instructions[at]!
  const { op, count } = instruction
  if (op === 'CALL_NATIVE') return count ?? height
  if (op === 'RETURN' || op === 'HALT') return Math.min(height, 1)
  if (op !== 'CALL' && op !== 'TAIL_CALL') return needsOf(instruction)
  const counts = [instructions[at - 2]?.value, instructions[at - 1]?.value] as [number, number]
  const areFixed =
    counts.every((n) => Number.isInteger(n) && n >= 0) && !sources.has(at - 1) && !sources.has(at)
  return areFixed ? 3 + counts[0] + 2 * counts[1] : undefined
}

/** Follows one routine. Gives undefined unless all paths agree, and none pops what is not its own. */
export function flowOf(instructions: Instruction[], entry: number): Flow | undefined {
  const flow: Flow = { heights: [], pops: [], tries: [], sources: sourcesOf(instructions, [entry]) }
  const paths: [number, number, Try | undefined][] = [[entry, 0, undefined]]
  for (let path = paths.pop(); path; path = paths.pop()) {
    const [at, height, open] = path
    if (flow.heights[at] !== undefined) {
      if (flow.heights[at] !== height || flow.tries[at] !== open) return undefined
      continue
    }
    const instruction = instructions[at]!
    const { op, target } = instruction
    const pops = popsAt(instructions, at, height, flow.sources)
    if (pops === undefined || height - pops < (open?.height ?? 0) || (op === 'POP_TRY' && !open))
      return undefined
    flow.heights[at] = height
    flow.pops[at] = pops
    flow.tries[at] = open
    const inside =
      op === 'PUSH_TRY' ? { handler: target!, height, outer: open } : op === 'POP_TRY' ? open!.outer : open
    for (const [next, change] of successors(instruction, at))
      paths.push([next, height - pops + OPCODES[op][2] + change, change > 0 ? open : inside])
  }
  return flow
}

/**
 * The one instruction that pushes the value which the one at `at` finds in `slot`, provided that nothing else
 * can use that value.
 */
export function producerOf(
  instructions: Instruction[],
  flow: Flow,
  at: number,
  slot: number,
): number | undefined {
  let earliest = at
  for (let i = at; i > 0 && i > at - MAX_LOOKBACK; i--) {
    for (const source of flow.sources.get(i) ?? []) {
      if (source >= at) return undefined
      earliest = Math.min(earliest, source)
    }
    const before = instructions[i - 1]!
    if (jumps(before)) {
      if (before.target! > at) return undefined
      earliest = Math.min(earliest, before.target!)
    }
    const lowest = flow.heights[i - 1]! - flow.pops[i - 1]!
    if (lowest > slot) continue
    return lowest === slot && OPCODES[before.op][2] === 1 && !jumps(before) && earliest >= i
      ? i - 1
      : undefined
  }
  return undefined
}

/** The instructions of a whole program that some path reaches with too few values on the stack. */
export function underflowsIn(instructions: Instruction[]): number[] {
  const entries = [0, ...instructions.flatMap(({ op, target }) => (op === 'MAKE_FUNCTION' ? [target!] : []))]
  const sources = sourcesOf(instructions, entries)
  const lowest = new Map<number, number>()
  const visits = new Uint8Array(instructions.length)
  const found = new Set<number>()
  const paths = entries.map((entry): [number, number] => [entry, 0])
  for (let path = paths.pop(); path; path = paths.pop()) {
    const [at, reached] = path
    const instruction = instructions[at]
    if (!instruction || (lowest.has(at) && lowest.get(at)! <= reached)) continue
    const height = ++visits[at]! > MAX_VISITS ? 0 : reached
    lowest.set(at, height)
    const pops = popsAt(instructions, at, height, sources)
    if ((pops ?? needsOf(instruction)) > height) {
      found.add(at)
      continue
    }
    // After a call with computed counts the height is unknown, and only the interpreter can check it.
    const takesAll = instruction.op === 'CALL_NATIVE' && instruction.count === undefined
    const left = takesAll ? 0 : pops === undefined ? Infinity : height - pops
    for (const [next, change] of successors(instruction, at))
      paths.push([next, left + OPCODES[instruction.op][2] + change])
  }
  return [...found]
}

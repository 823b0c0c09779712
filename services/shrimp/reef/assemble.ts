// The assembler: turns Reef source, as text or as tuples, into bytecode.

import { didYouMean } from '../../../shared/base/nearest'
import { messageOf, Problem } from '../../../shared/base/problem'
import { numberFrom, type Value } from '../../../shared/values/value'
import { underflowsIn } from './flow'
import { type Bytecode, type Instruction, isBareName, OPCODES, type Opcode, type Param } from './opcodes'

export type Tuple = readonly [string, ...unknown[]]
export type BytecodeError = { line: number; message: string }

/** Several times what the longest Shrimp source compiles to. */
const MAX_REEF_SOURCE = 16_000_000

/** None starts at an escaped quote, or a line of those would be searched to its end from each. */
const STRING = String.raw`(?<!\\)(?:"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*')`
const code = new RegExp(`^(?:[^;"']+|${STRING}|["'])*`)
const word = new RegExp(String.raw`(?:[^\s"']+|${STRING}|["'])+`, 'g')
const functionOperands = new RegExp(String.raw`^\(((?:${STRING}|[^)"'])*)\)\s*(\S+)$`)

function constant(text: string): Value {
  if (
    /^-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i.test(text) &&
    Number.isFinite(Number(text.slice(0, 300)))
  ) {
    return numberFrom(text)
  }
  const swapQuotes = (found: string): string => (found === "\\'" ? "'" : found === '"' ? '\\"' : found)
  try {
    return JSON.parse(/^'.*'$/.test(text) ? `"${text.slice(1, -1).replace(/\\.|"/g, swapQuotes)}"` : text)
  } catch {
    throw new Problem(
      `${text.slice(0, 40)} is not a value: write a number, a quoted string, true, false or null`,
    )
  }
}

function param(text: unknown): Param {
  const [, name, value] = /^([^\s=()'";]+)(?:=(.+))?$/s.exec(String(text)) ?? []
  if (!name) throw new Problem(`"${text}" is not a parameter: write name or name=default`)
  return value === undefined ? { name } : { name, default: constant(value) }
}

function toTuple(line: string): Tuple | undefined {
  const text = code.exec(line)![0].trim()
  if (!text) return undefined
  const op = /^\S+/.exec(text)![0]
  const rest = text.slice(op.length).trim()
  if (!rest) return [op]
  if (op === 'PUSH') return [op, constant(rest)]
  const signature = op === 'MAKE_FUNCTION' && functionOperands.exec(rest)
  if (signature) return [op, signature[1]!.match(word) ?? [], signature[2]]
  return [op, ...rest.match(word)!.map((operand) => (/^["']/.test(operand) ? constant(operand) : operand))]
}

function wholeNumber(operand: unknown, what: string): number {
  if (!/^#?\d{1,9}$/.test(String(operand))) throw new Problem(`Expected ${what}, but found "${operand}"`)
  return Number(String(operand).replace('#', ''))
}

const OPERAND_COUNTS = {
  none: [0],
  value: [1],
  name: [1],
  label: [1],
  count: [1],
  function: [2],
  native: [1, 2],
}
const EXPECTED = {
  none: 'no operand',
  value: 'a value',
  name: 'a name',
  label: 'a .label',
  count: 'a count',
  function: '(parameters) and a .label',
  native: 'a name and perhaps a count',
}

function toInstruction([name, ...operands]: Tuple, target: (label: unknown) => number): Instruction {
  if (!Object.hasOwn(OPCODES, name)) {
    throw new Problem(`Unknown opcode ${name}. ${didYouMean(name, Object.keys(OPCODES)) ?? ''}`.trim())
  }
  const op = name as Opcode
  const kind = OPCODES[op][0]
  const [first, second] = operands
  const named = kind === 'name' || kind === 'native'
  const wrongType = (kind === 'function' && !Array.isArray(first)) || (named && typeof first !== 'string')
  if (wrongType || !OPERAND_COUNTS[kind].includes(operands.length))
    throw new Problem(`${op} takes ${EXPECTED[kind]}`)

  if (kind === 'value') return { op, value: (first ?? null) as Value }
  if (kind === 'label') return { op, target: target(first) }
  if (kind === 'count') return { op, count: wholeNumber(first, 'a count') }
  if (kind === 'function') return { op, params: (first as unknown[]).map(param), target: target(second) }
  if (second !== undefined) return { op, name: first as string, count: wholeNumber(second, 'a count') }
  return named ? { op, name: first as string } : { op }
}

const byLine = (a: BytecodeError, b: BytecodeError): number => a.line - b.line

function assemble(source: string | readonly Tuple[]): {
  instructions: Instruction[]
  /** The line of each instruction. */
  lines: number[]
  errors: BytecodeError[]
} {
  if (source.length > MAX_REEF_SOURCE) {
    return {
      instructions: [],
      lines: [],
      errors: [{ line: 1, message: `The source is over ${MAX_REEF_SOURCE} characters long` }],
    }
  }
  const errors: BytecodeError[] = []
  const attempt = <T>(line: number, work: () => T): T[] => {
    try {
      return [work()]
    } catch (error) {
      errors.push({ line, message: messageOf(error) })
      return []
    }
  }

  const labels = new Map<string, number>()
  const tuples: { line: number; tuple: Tuple }[] = []
  for (const [index, item] of (typeof source === 'string' ? source.split('\n') : source).entries()) {
    attempt(index + 1, () => {
      const tuple = typeof item === 'string' ? toTuple(item) : item
      if (!tuple) return
      const label = tuple.length === 1 && /^(\.\S+):$/.exec(tuple[0])?.[1]
      if (!label) tuples.push({ line: index + 1, tuple })
      else if (labels.has(label)) throw new Problem(`The label ${label} is defined twice`)
      else labels.set(label, tuples.length)
    })
  }

  const target = (label: unknown): number => {
    const index = String(label).startsWith('.')
      ? labels.get(String(label))
      : wholeNumber(label, 'a .label or #index')
    if (index === undefined) throw new Problem(`Undefined label ${label}`)
    if (index > tuples.length) throw new Problem(`There is no instruction ${label}`)
    return index
  }
  const lines: number[] = []
  const instructions = tuples.flatMap(({ line, tuple }) => {
    const made = attempt(line, () => toInstruction(tuple, target))
    if (made.length > 0) lines.push(line)
    return made
  })
  return { instructions, lines, errors: errors.sort(byLine) }
}

/** Assembles text or tuples, and throws at the first line that cannot be assembled. */
export function toBytecode(source: string | readonly Tuple[]): Bytecode {
  const { instructions, errors } = assemble(source)
  if (errors[0]) throw new Problem(`Line ${errors[0].line}: ${errors[0].message}`)
  return { instructions }
}

function mistakeIn({ op, name, params = [] }: Instruction, written: string): string | undefined {
  if (name !== undefined && !isBareName(name) && !/^\s*\S+\s+["']/.test(written))
    return `${op} takes a name, and ${name} is not one`
  const isRepeated = new Set(params.map((param) => param.name)).size < params.length
  return isRepeated ? 'A function has two parameters with the same name' : undefined
}

/**
 * Every mistake in the source, each with its line. It is stricter than `toBytecode`, which must go on accepting
 * a program that works in spite of an odd name, or of an underflow on a path that it never takes.
 */
export function validateBytecode(source: string | readonly Tuple[]): {
  valid: boolean
  errors: BytecodeError[]
} {
  const { instructions, lines, errors } = assemble(source)
  // With an instruction missing, the heights would mean nothing.
  for (const at of errors.length === 0 ? underflowsIn(instructions) : []) {
    const message = `Stack underflow: ${instructions[at]!.op} can be reached with too few values`
    errors.push({ line: lines[at]!, message })
  }
  const written = typeof source === 'string' && instructions.length > 0 ? source.split('\n') : []
  for (const [at, instruction] of instructions.entries()) {
    const message = mistakeIn(instruction, written[lines[at]! - 1] ?? '')
    if (message) errors.push({ line: lines[at]!, message })
  }
  return { valid: errors.length === 0, errors: errors.sort(byLine) }
}

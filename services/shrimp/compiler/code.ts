// The program being written, and what the compiler knows at this point of the source.

import type { SyntaxNode } from '@lezer/common'
import type { Names } from '../../../grammar/parse'
import { Problem } from '../../../shared/base/problem'
import type { Value } from '../../../shared/values/value'
import type { Instruction, Opcode } from '../reef/opcodes'

/**
 * What is to become of an expression's value: left on the stack, left there even if it is an unfinished
 * pipe, returned from the function, or shown if it is a command's and then dropped.
 */
export type Want = 'value' | 'lazy' | 'return' | 'unused'

export type Label = { index?: number; uses: Instruction[] }
export type Loop = { end: Label; pending: number; tries: number }

/** What starts afresh in each function. */
export type Routine = {
  isMain: boolean
  loop?: Loop
  /** Values that enclosing expressions have pushed, which a `break` must pop. */
  pending: number
  tries: number
  /** Set while compiling a condition: the names in it that can only be columns. */
  columns?: string[][]
}

export class Code {
  readonly instructions: Instruction[] = []
  routine: Routine = { isMain: true, pending: 0, tries: 0 }
  /** Parameters, block variables and `_`, each with its name in the bytecode. */
  private bindings = new Map<string, string>()
  readonly assigned = new Set<string>()
  private made = 0
  depth = 0
  /** While a quoted condition is compiled: its text, and the string that errors point to. */
  quoted?: { text: string; node: SyntaxNode }

  constructor(
    readonly source: string,
    readonly names: Names,
    readonly file?: string,
  ) {}

  text(node: SyntaxNode): string {
    return (this.quoted?.text ?? this.source).slice(node.from, node.to)
  }

  span(node: { from: number; to: number }): [number, number] {
    const { from, to } = this.quoted?.node ?? node
    return [from, to]
  }

  problem(node: { from: number; to: number }, message: string, hint?: string): Problem {
    const [from, to] = this.span(node)
    return new Problem(message, hint).at({ source: this.source, file: this.file, from, to })
  }

  emit(op: Opcode, operands: Omit<Instruction, 'op'> = {}, node?: SyntaxNode): void {
    this.instructions.push({ op, ...operands, ...(node && { span: this.span(node) }) })
  }

  push(value: Value): void {
    this.emit('PUSH', { value })
  }

  /** Calls one of the helpers in runtime.ts. Their names start with `%`, so no variable can hide them. */
  native(name: string, count: number, node?: SyntaxNode): void {
    this.emit('CALL_NATIVE', { name: `%${name}`, count }, node)
  }

  /** Runs steps that each push one value. */
  pushEach(steps: (() => void)[]): void {
    for (const step of steps) {
      step()
      this.routine.pending++
    }
    this.routine.pending -= steps.length
  }

  label(): Label {
    return { uses: [] }
  }

  jump(op: Opcode, label: Label, operands: Omit<Instruction, 'op'> = {}, node?: SyntaxNode): void {
    this.emit(op, { ...operands, target: label.index }, node)
    label.uses.push(this.instructions.at(-1)!)
  }

  place(label: Label): Label {
    label.index = this.instructions.length
    for (const use of label.uses) use.target = label.index
    return label
  }

  /** A variable's name in the bytecode. */
  resolve(name: string): string {
    return this.bindings.get(name) ?? name
  }

  isBound(name: string): boolean {
    return this.bindings.has(name)
  }

  isVariable(name: string): boolean {
    return this.isBound(name) || this.assigned.has(name) || this.names.isVariable(name)
  }

  /** Pops the top value into a new variable that nothing else can name. */
  hide(name: string): string {
    const hidden = `${name}#${++this.made}`
    this.emit('LET', { name: hidden })
    return hidden
  }

  withBindings(bindings: [name: string, inBytecode: string][], compile: () => void): void {
    const outer = this.bindings
    this.bindings = new Map([...outer, ...bindings])
    compile()
    this.bindings = outer
  }

  /** Pushes a function, whose body `compile` writes. */
  makeFunction(params: NonNullable<Instruction['params']>, compile: () => void, columns?: string[][]): void {
    const [body, after] = [this.label(), this.label()]
    this.jump('MAKE_FUNCTION', body, { params })
    this.jump('JUMP', after)
    this.place(body)
    const outer = this.routine
    this.routine = { isMain: false, pending: 0, tries: 0, columns }
    this.withBindings(
      params.map(({ name }) => [name, name]),
      compile,
    )
    this.routine = outer
    this.place(after)
  }

  /** Does what is wanted with the plain value on top of the stack. */
  deliver(want: Want): void {
    if (want === 'unused') this.emit('POP')
    else if (want === 'return') this.emit('RETURN')
  }

  deliverNil(want: Want): void {
    if (want === 'unused') return
    this.push(null)
    this.deliver(want)
  }
}

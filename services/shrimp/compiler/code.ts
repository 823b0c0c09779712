// The bytecode emitted so far, and the compiler's state: labels, names in scope and the current function.

import type { SyntaxNode } from '@lezer/common'
import type { Names } from '../../../grammar/parse'
import { Problem } from '../../../shared/base/problem'
import type { Value } from '../../../shared/values/value'
import type { Instruction, Opcode } from '../reef/opcodes'

/**
 * What to do with an expression's value. `value` leaves it on the stack, with any stream collected. `lazy`
 * leaves it there as it is. `return` returns it from the function. `unused` drops it, after showing it if it
 * is a command's result.
 */
export type Want = 'value' | 'lazy' | 'return' | 'unused'

export type Label = { index?: number; uses: Instruction[] }
export type Loop = { end: Label; pending: number; tries: number }

/** Compiler state that belongs to one function. */
export type FunctionState = {
  isMain: boolean
  loop?: Loop
  /** Values that enclosing expressions have pushed, which a `break` must pop. */
  pending: number
  /** Open `try` blocks, which a `break` must pop too. */
  tries: number
  /** Set while compiling a condition: the names in it that can only be columns. */
  columns?: string[][]
  /** The names that the condition tests by themselves, as in `where paid`. */
  tested?: string[]
  /** How many `=` the condition has so far. */
  equalities: number
}

export class Code {
  readonly instructions: Instruction[] = []
  fn: FunctionState = { isMain: true, pending: 0, tries: 0, equalities: 0 }
  /** Parameters, block variables and `_`, each with its name in the bytecode. */
  private bindings = new Map<string, string>()
  readonly assigned = new Set<string>()
  /** Variables last assigned by `echo`, whose text `save --append` puts on a line of its own. */
  readonly echoedLines = new Set<string>()
  private hiddenCount = 0
  depth = 0
  /** Newer commands whose names were taken as text, though they could have run. */
  readonly keptAsText = new Map<string, 'piped' | 'value'>()
  /** Set while a call is compiled for a second time, so that the calls nested in it are not doubled again. */
  isSecondCopy = false
  /** Set after a `source`, whose file may define any name. */
  hasSourced = false
  /** Set once a function's value has been used, which may leave a mark behind. See marks.ts. */
  mayHaveMarks = false
  /** While a quoted condition or a word's `$(…)` is compiled: its text, and the node that errors point to. */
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

  /**
   * Emits a call to a native in shell/runtime.ts. Their names start with `%`, so no variable can shadow them.
   */
  native(name: string, count: number, node?: SyntaxNode): void {
    this.emit('CALL_NATIVE', { name: `%${name}`, count }, node)
  }

  /** Emits code that drops the marks of a command's result. See marks.ts. */
  forgetMarks(): void {
    this.native('forgetMarks', 0)
    this.emit('POP')
  }

  /** Runs steps that each push one value, and counts those values as `pending` meanwhile. */
  pushEach(steps: (() => void)[]): void {
    for (const step of steps) {
      step()
      this.fn.pending++
    }
    this.fn.pending -= steps.length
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

  /** Pops the top value into a new local, and returns its name. The `#` keeps it apart from users' names. */
  hide(name: string): string {
    const hidden = `${name}#${++this.hiddenCount}`
    this.emit('LET', { name: hidden })
    return hidden
  }

  withBindings(bindings: [name: string, inBytecode: string][], compile: () => void): void {
    const outer = this.bindings
    this.bindings = new Map([...outer, ...bindings])
    compile()
    this.bindings = outer
  }

  /** Compiles nodes that were parsed from other text. Errors in them point to `node`. */
  withText(text: string, node: SyntaxNode, compile: () => void): void {
    const outer = this.quoted
    this.quoted = { text, node: outer?.node ?? node }
    compile()
    this.quoted = outer
  }

  /** Pushes a function. The `compile` callback emits its body. */
  makeFunction(params: NonNullable<Instruction['params']>, compile: () => void, columns?: string[][]): void {
    const [body, after] = [this.label(), this.label()]
    this.jump('MAKE_FUNCTION', body, { params })
    this.jump('JUMP', after)
    this.place(body)
    const [outer, { mayHaveMarks }] = [this.fn, this]
    this.mayHaveMarks = false
    this.fn = { isMain: false, pending: 0, tries: 0, columns, equalities: 0 }
    this.withBindings(
      params.map(({ name }) => [name, name]),
      compile,
    )
    this.fn = outer
    this.mayHaveMarks = mayHaveMarks
    this.place(after)
  }

  /** Drops, returns or leaves the value on top of the stack, as `want` says. */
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

import type { SyntaxNode } from '@lezer/common'
import { children } from '../../../grammar/parse'
import { isIdentifier, KEYWORDS } from '../../../grammar/words'
import type { Param } from '../reef/opcodes'
import type { Code, Label, Want } from './code'
import { pushMatches } from './expansions'
import { expression } from './expressions'
import { constantOf, keyOf } from './literals'

export function block(code: Code, node: SyntaxNode, want: Want): void {
  const statements = children(node)
  if (statements.length === 0) code.deliverNil(want)
  for (const [i, statement] of statements.entries()) {
    const its = i === statements.length - 1 ? want : 'unused'
    if (
      its === 'unused' &&
      statement.name === 'ConditionalOp' &&
      /^[^\s=]+\.[^\s=]+\s*=(?!=)/.test(code.text(statement))
    ) {
      throw code.problem(
        statement,
        'Only a name can be assigned to, not a field',
        'Make a changed copy: r = r | set field value',
      )
    }
    expression(code, statement, its)
  }
}

function variableName(code: Code, node: SyntaxNode): string {
  const name = code.text(node)
  if (KEYWORDS.includes(name)) throw code.problem(node, `"${name}" is a keyword, so it cannot be a name`)
  if (isIdentifier(name)) return name
  const repaired = name
    .replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|[_\s]+/gu, '-')
    .replace(/^[-$]+|(?<!-)-+$/g, '')
    .toLowerCase()
  const hint = 'A name has lowercase letters, digits and hyphens.'
  throw code.problem(
    node,
    `Cannot assign to "${name}"`,
    isIdentifier(repaired) ? `${hint} Try ${repaired}.` : hint,
  )
}

function assign(code: Code, node: SyntaxNode, want: Want): void {
  const name = variableName(code, node.firstChild!)
  const value = children(node).at(-1)!
  if (value.name === 'FunctionDef') code.assigned.add(name)
  expression(code, value, 'value')
  code.assigned.add(name)
  const isEcho = value.name !== 'PipeExpr' && /^\(?echo (?!.*(?:-n\b|no-newline))/.test(code.text(value))
  code.echoedLines[isEcho ? 'add' : 'delete'](name)
  // The assignment has used what a function gave, so the caller must not show it.
  if (want === 'return' && code.mayHaveMarks) code.forgetMarks()
  if (want !== 'unused') code.emit('DUP')
  code.emit('STORE', { name: code.resolve(name) })
  if (want !== 'unused') code.deliver(want)
}

/**
 * Stands in as the default of a parameter whose real default is computed at each call. The NUL keeps it from
 * matching a real argument.
 */
const NOT_GIVEN = '\0not given'

function functionDef(code: Code, node: SyntaxNode, want: Want): void {
  const computed: [name: string, value: SyntaxNode][] = []
  const seen = new Set<string>()
  const params = children(node.getChild('Params')!).map((param): Param => {
    const name = param.name === 'NamedArg' ? keyOf(code, param) : variableName(code, param)
    if (seen.has(name)) throw code.problem(param, `There are two parameters named "${name}"`)
    seen.add(name)
    if (param.name !== 'NamedArg') return { name }
    const constant = constantOf(code, param.lastChild!)
    if (constant === undefined) computed.push([name, param.lastChild!])
    return { name, default: constant === undefined ? NOT_GIVEN : constant }
  })

  const body = node.getChild('Block')!
  const [only, ...others] = children(body)
  if (only?.name === 'Assign' && others.length === 0 && seen.has(code.text(only.firstChild!))) {
    throw code.problem(
      only,
      'This function only assigns to its parameter, which does nothing',
      'To compare, write == here.',
    )
  }

  const outer = [...code.assigned]
  code.makeFunction(params, () => {
    for (const [name, value] of computed) {
      const given = code.label()
      code.emit('LOAD', { name })
      code.push(NOT_GIVEN)
      code.emit('EQ')
      code.jump('JUMP_IF_FALSE', given)
      expression(code, value, 'value', 'operand')
      code.emit('STORE', { name })
      code.place(given)
    }
    block(code, body, 'return')
  })
  for (const local of [...code.assigned].slice(outer.length)) code.assigned.delete(local)
  code.deliver(want)
}

function ifExpr(code: Code, node: SyntaxNode, want: Want): void {
  const end = code.label()
  for (const branch of [node, ...node.getChildren('ElsifExpr')]) {
    const next = code.label()
    expression(code, children(branch)[0]!, 'value', 'condition')
    code.jump('JUMP_IF_FALSE', next)
    block(code, branch.getChild('ThenBlock')!, want)
    if (want !== 'return') code.jump('JUMP', end)
    code.place(next)
  }
  const otherwise = node.getChild('ElseExpr')?.getChild('ThenBlock')
  if (otherwise) block(code, otherwise, want)
  else code.deliverNil(want)
  code.place(end)
}

/** Emits a loop around the code that `iteration` emits. That code jumps to `end` to stop, as `break` does. */
function loop(code: Code, iteration: (end: Label) => void): void {
  const { fn } = code
  const [start, end, outer] = [code.place(code.label()), code.label(), fn.loop]
  code.mayHaveMarks = true
  fn.loop = { end, pending: fn.pending, tries: fn.tries }
  iteration(end)
  fn.loop = outer
  code.jump('JUMP', start)
  code.place(end)
}

function whileLoop(code: Code, node: SyntaxNode, want: Want): void {
  loop(code, (end) => {
    expression(code, children(node)[0]!, 'value', 'condition')
    code.jump('JUMP_IF_FALSE', end)
    block(code, node.getChild('Block')!, 'unused')
  })
  code.deliverNil(want)
}

function forLoop(code: Code, node: SyntaxNode, want: Want): void {
  const [variable, source, body] = children(node) as [SyntaxNode, SyntaxNode, SyntaxNode]
  const name = variableName(code, variable)
  if (!pushMatches(code, source)) expression(code, source, 'lazy', 'condition')
  code.native('iterate', 1, source)
  const items = code.hide('items')
  loop(code, (end) => {
    code.emit('LOAD', { name: items })
    code.jump('NEXT', end, {}, source)
    code.withBindings([[name, code.hide(name)]], () => block(code, body, 'unused'))
  })
  code.emit('LOAD', { name: items })
  code.native('close', 1)
  code.deliver(want)
}

function tryExpr(code: Code, node: SyntaxNode, want: Want): void {
  const [handler, end] = [code.label(), code.label()]
  // A lazy stream or a tail call would fail only after the `try` has ended, so the body is evaluated in full.
  const inner = want === 'unused' ? want : 'value'
  code.jump('PUSH_TRY', handler)
  code.fn.tries++
  block(code, node.getChild('Block')!, inner)
  code.fn.tries--
  code.emit('POP_TRY')
  if (want === 'return') code.emit('RETURN')
  else code.jump('JUMP', end)

  code.place(handler)
  const clause = node.getChild('CatchExpr')!
  const variable = clause.getChild('Identifier')
  const name = variable ? variableName(code, variable) : ''
  code.native('caught', 1)
  code.withBindings([[name, code.hide(name)]], () => block(code, clause.getChild('Block')!, want))
  code.place(end)
}

function breakOut(code: Code, node: SyntaxNode, want: Want): void {
  const { loop: open, pending, tries, isMain } = code.fn
  if (!open && isMain) throw code.problem(node, 'There is no loop to break out of')
  if (!open) {
    code.native('break', 0, node)
    return void code.deliver(want)
  }
  for (let n = open.tries; n < tries; n++) code.emit('POP_TRY')
  for (let n = open.pending; n < pending; n++) code.emit('POP')
  code.jump('JUMP', open.end)
}

function returnFrom(code: Code, node: SyntaxNode): void {
  const [value] = children(node)
  const { isMain, tries } = code.fn
  const want = isMain || tries > 0 ? 'value' : 'return'
  if (value) expression(code, value, want)
  else code.deliverNil(want)
  if (want === 'value') code.emit(isMain ? 'HALT' : 'RETURN')
}

function throwValue(code: Code, node: SyntaxNode): void {
  expression(code, children(node)[0]!, 'value')
  code.emit('THROW', {}, node)
}

export const CONSTRUCTS: Record<string, (code: Code, node: SyntaxNode, want: Want) => void> = {
  Assign: assign,
  FunctionDef: functionDef,
  IfExpr: ifExpr,
  WhileLoop: whileLoop,
  ForLoop: forLoop,
  TryExpr: tryExpr,
  Break: breakOut,
  Return: returnFrom,
  Throw: throwValue,
}

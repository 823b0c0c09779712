import type { SyntaxNode } from '@lezer/common'
import { children } from '../../../grammar/parse'
import type { Opcode } from '../reef/opcodes'
import { call, pipe } from './calls'
import type { Code, Want } from './code'
import { constantOf, interpolated, list, record, regex } from './literals'
import { bareName, dollarVariable, isName, mustBeColumn, type Role } from './names'
import { CONSTRUCTS } from './statements'

/** Brackets are limited by the parser. This limits chains such as `1 + 1 + …`, which nest without them. */
const MAX_EXPRESSION_DEPTH = 1000

const OPERATORS: Record<string, Opcode> = {
  '+': 'ADD',
  '-': 'SUB',
  '*': 'MUL',
  '/': 'DIV',
  '%': 'MOD',
  '=': 'EQ',
  '==': 'EQ',
  '!=': 'NEQ',
  '<': 'LT',
  '>': 'GT',
  '<=': 'LTE',
  '>=': 'GTE',
}

function operandRoles(
  code: Code,
  op: Opcode,
  left: SyntaxNode,
  right: SyntaxNode,
  compares: boolean,
): [Role, Role] {
  if (op !== 'EQ' && op !== 'NEQ') return ['strict', compares && right.name === 'Word' ? 'operand' : 'strict']
  // In `where city = Oslo`, one of the two must be a column, and the other is text.
  const [mine, theirs] = [mustBeColumn(code, left), mustBeColumn(code, right)]
  if (mine && theirs) code.fn.columns!.push([...mine, ...theirs])
  return [mine && !theirs && code.text(right) !== 'it' ? 'strict' : 'operand', 'operand']
}

function binary(code: Code, node: SyntaxNode, role: Role): void {
  const parts = children(node)
  const [left, right] = [parts[0]!, parts.at(-1)!]
  const keyword = node.getChild('Keyword')
  if (keyword) {
    const end = code.label()
    expression(code, left, 'value', 'strict')
    code.emit('DUP')
    code.jump(code.text(keyword) === 'and' ? 'JUMP_IF_FALSE' : 'JUMP_IF_TRUE', end)
    code.emit('POP')
    expression(code, right, 'value', role === 'condition' || role === 'strict' ? 'strict' : 'operand')
    code.place(end)
    return
  }
  const op = OPERATORS[code.text(parts[1]!)]!
  const roles = operandRoles(code, op, left, right, node.name === 'ConditionalOp')
  code.pushEach([left, right].map((side, i) => () => expression(code, side, 'value', roles[i])))
  code.emit(op, {}, node)
}

function unary(code: Code, node: SyntaxNode): void {
  const operand = (): void => expression(code, node.lastChild!, 'value', 'strict')
  const isNot = node.firstChild!.name === 'Keyword'
  code.pushEach(isNot ? [operand] : [() => code.push(0), operand])
  code.emit(isNot ? 'NOT' : 'SUB', {}, node)
}

function plain(code: Code, node: SyntaxNode, role: Role): void {
  const constant = constantOf(code, node)
  if (constant !== undefined) return void code.push(constant)
  switch (node.name) {
    case 'String':
      return void interpolated(code, node)
    case 'Regex':
      return void regex(code, node)
    case 'List':
      return void list(code, node)
    case 'Record':
      return void record(code, node)
    case 'Variable':
      return void dollarVariable(code, node, 'fieldOrSuffix')
    case 'Underscore':
      if (!code.isBound('_'))
        throw code.problem(
          node,
          '_ stands for the piped value, but nothing is piped here',
          "For the text, write '_'.",
        )
      code.emit('LOAD', { name: code.resolve('_') })
      return
    case 'FieldAccess':
      expression(code, node.firstChild!, 'value')
      code.push(code.text(node.lastChild!).slice(1).split('.'))
      return void code.native('fieldOrSuffix', 2)
    case 'UnaryOp':
      return void unary(code, node)
    default:
      return void binary(code, node, role)
  }
}

/** Compiles any node that has a value. */
export function expression(code: Code, node: SyntaxNode, want: Want, role: Role = 'alone'): void {
  if (++code.depth > MAX_EXPRESSION_DEPTH)
    throw code.problem(node, `This is nested more than ${MAX_EXPRESSION_DEPTH} levels deep`)
  const construct = CONSTRUCTS[node.name]
  if (construct) construct(code, node, want)
  else if (isName(node) || node.name === 'Word') bareName(code, node, want, role)
  else if (node.name === 'FunctionCall') call(code, node, want)
  else if (node.name === 'PipeExpr') pipe(code, node, want)
  else if (node.name === 'ParenExpr')
    expression(
      code,
      children(node)[0]!,
      want,
      role === 'strict' || role === 'condition' ? 'condition' : 'alone',
    )
  else {
    plain(code, node, role)
    // Operators are spared, since a recursive function would pay for this at every call.
    if (code.mayHaveMarks && (want === 'return' || want === 'lazy') && !node.name.endsWith('Op'))
      code.forgetMarks()
    code.deliver(want)
  }
  code.depth--
}

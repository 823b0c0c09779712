import type { SyntaxNode } from '@lezer/common'
import { children } from '../../../grammar/parse'
import { call, pipe } from './calls'
import type { Code, Want } from './code'
import { constantOf, interpolated, list, record, regex } from './literals'
import { bareName, bareVariable, isName, type Role } from './names'
import { binary, unary } from './operators'
import { CONSTRUCTS } from './statements'

/** Brackets are limited by the parser. This limits chains such as `1 + 1 + …`, which nest without them. */
const MAX_EXPRESSION_DEPTH = 1000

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
      return void bareVariable(code, node)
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

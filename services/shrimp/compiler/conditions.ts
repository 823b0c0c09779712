// Compiles the argument of `where`: an expression in which a row's columns can be used as variables.

import type { SyntaxNode } from '@lezer/common'
import { findMistake } from '../../../grammar/mistakes'
import { children, type Names, parse } from '../../../grammar/parse'
import type { Code } from './code'
import { expression } from './expressions'
import { constantOf } from './literals'
import { isName } from './names'

const PREFIX = 'where '

function compileCondition(code: Code, node: SyntaxNode): void {
  const columns: string[][] = []
  code.makeFunction(
    [{ name: 'it' }, { name: '#seen' }],
    () => expression(code, node, 'return', 'strict'),
    columns,
  )
  code.push(columns)
  code.native('condition', 2)
}

/** Compiles a condition that was given as text. Errors in it point to `at`. */
export function quotedCondition(code: Code, condition: string, at: SyntaxNode): void {
  const text = PREFIX + condition
  const names: Names = {
    ...code.names,
    commands: new Set(['where', ...code.names.commands]),
    isVariable: (name) => name !== 'where' && code.isVariable(name),
    takesCondition: (name) => name === 'where',
  }
  const tree = parse(text, names)
  const mistake = findMistake(tree, text)
  const node = tree.topNode.getChild('FunctionCall')?.getChild('Condition')
  if (mistake || !node || children(tree.topNode).length > 1) {
    throw code.problem(
      at,
      `This is not a condition${mistake ? `: ${mistake.message}` : ''}`,
      "For example: where 'size > 100'",
    )
  }
  const outer = code.quoted
  code.quoted = { text, node: outer?.node ?? at }
  compileCondition(code, children(node)[0]!)
  code.quoted = outer
}

export function conditionArgument(code: Code, condition: SyntaxNode): void {
  const node = children(condition)[0]!
  const constant = constantOf(code, node)
  const text = code.text(node)
  if (typeof constant === 'string') quotedCondition(code, constant, node)
  else if (
    node.name === 'FunctionDef' ||
    node.name === 'String' ||
    (node.name === 'Variable' && !text.includes('.'))
  ) {
    expression(code, node, 'value')
    code.native('conditionFrom', 1, node)
  } else if (isName(node) && text !== 'it' && (code.isVariable(text) || code.names.commands.has(text))) {
    code.emit('TRY_LOAD', { name: code.resolve(text) })
    code.push(text)
    code.native('conditionFrom', 2, node)
  } else compileCondition(code, node)
}

// Compiles the argument of `where`: an expression in which a row's columns can be used as variables.

import type { SyntaxNode } from '@lezer/common'
import { findMistake } from '../../../grammar/mistakes'
import { children, type Names, parseToMistake } from '../../../grammar/parse'
import { Code } from './code'
import { expression } from './expressions'
import { constantOf } from './literals'
import { isName, type Role } from './names'

const PREFIX = 'where '

/** Pushes a value that is about to be tested. In a condition, a call or a pipe that finds nothing is false. */
export function truth(code: Code, node: SyntaxNode, role: Role): void {
  expression(code, node, 'value', role)
  let inner = node
  while (inner.name === 'ParenExpr') inner = children(inner)[0]!
  if (code.fn.columns && ['PipeExpr', 'FunctionCall'].includes(inner.name)) code.native('foundAny', 1)
  else if (code.fn.tested && role === 'strict' && (isName(inner) || inner.name === 'Word')) {
    code.fn.tested.push(code.text(inner))
    code.emit('LOAD', { name: '#seen' })
    code.push(code.text(inner))
    code.native('flag', 3)
  }
}

function compileCondition(code: Code, node: SyntaxNode): void {
  const columns: string[][] = []
  const tested: string[] = []
  const body = (): void => {
    code.fn.tested = tested
    truth(code, node, 'strict')
    code.emit('RETURN')
  }
  code.makeFunction([{ name: 'it' }, { name: '#seen' }], body, columns)
  code.push(columns)
  code.push(tested)
  code.native('condition', 3)
}

/** Parses a condition that was given as text. Gives its node, or what is wrong with it. */
function parseCondition(code: Code, text: string): SyntaxNode | string {
  const names: Names = {
    ...code.names,
    commands: new Set(['where', ...code.names.commands]),
    isVariable: (name) => name !== 'where' && code.isVariable(name),
    takesCondition: (name) => name === 'where',
  }
  const tree = parseToMistake(text, names)
  const mistake = findMistake(tree, text)
  const node = tree.topNode.getChild('FunctionCall')?.getChild('Condition')
  if (!mistake && node && children(tree.topNode).length === 1) return children(node)[0]!
  return `This is not a condition${mistake ? `: ${mistake.message}` : ''}`
}

/** Compiles a condition that was given as text. Errors in it point to `at`. */
export function quotedCondition(code: Code, condition: string, at: SyntaxNode): void {
  const node = parseCondition(code, PREFIX + condition)
  if (typeof node === 'string') throw code.problem(at, node, "For example: where 'size > 100'")
  code.withText(PREFIX + condition, at, () => compileCondition(code, node))
}

function conditionFrom(code: Code, node: SyntaxNode): void {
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

/** Pushes a function that makes the condition in `condition=…`. Text that is no condition fails only if it is called. */
function namedCondition(code: Code, value: SyntaxNode): void {
  const constant = constantOf(code, value)
  // Compiled apart first, since in `condition='as new (boxed'` it is only the text of a cell.
  const isSound = typeof constant !== 'string' || compiles(code, constant, value)
  code.makeFunction([], () => {
    if (isSound) conditionFrom(code, value)
    else {
      code.push(constant)
      code.native('conditionFrom', 1, value)
    }
    code.emit('RETURN')
  })
}

function compiles(code: Code, condition: string, at: SyntaxNode): boolean {
  try {
    quotedCondition(
      new Code(code.source, { ...code.names, isVariable: (name) => code.isVariable(name) }),
      condition,
      at,
    )
    return true
  } catch {
    return false
  }
}

export function conditionArgument(code: Code, condition: SyntaxNode): void {
  const node = children(condition)[0]!
  conditionFrom(code, node)
  const [left, , value] = children(node)
  const isNamed =
    node.name === 'ConditionalOp' && code.text(node).startsWith('condition=') && value?.from === left!.to + 1
  if (!isNamed || code.isVariable('condition')) return
  namedCondition(code, value)
  code.native('namedCondition', 2)
}

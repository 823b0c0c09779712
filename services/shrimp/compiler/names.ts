// Identifiers and words: variables, fields and columns, or else just text.

import type { SyntaxNode } from '@lezer/common'
import { splitFields } from '../../../grammar/words'
import { call } from './calls'
import type { Code, Want } from './code'
import { partsOfWord, pushJoined, variableIn } from './expansions'
import { isCalledAlone, unlessVariable } from './newer-commands'

/**
 * How a bare name is looked up. `alone` calls it if it is a function, and an unknown one is text. `operand`
 * and `argument` (of a command) never call it, and an unknown one is text. `strict`, as in arithmetic, never
 * calls it, and an unknown one is an error. `condition` calls it, and an unknown one is an error.
 */
export type Role = 'alone' | 'operand' | 'argument' | 'strict' | 'condition'

export const isName = ({ name }: SyntaxNode): boolean => name === 'Identifier' || name === 'CommandPartial'

/**
 * In a condition, a bare name that is no variable must be a column. Returns the candidates: for `a.b`, both
 * `a.b` and `a`.
 */
export function mustBeColumn(code: Code, node: SyntaxNode): string[] | undefined {
  const text = code.text(node)
  const first = text.split('.')[0]!
  const isBare = isName(node) || (node.name === 'Word' && /^[\p{L}_]/u.test(text))
  return code.fn.columns && isBare && !code.isVariable(first) ? [...new Set([text, first])] : undefined
}

function loadColumn(code: Code, name: string, helper: 'column' | 'hasColumn'): void {
  code.emit('LOAD', { name: 'it' })
  code.emit('LOAD', { name: '#seen' })
  code.push(name)
  code.native(helper, 3)
}

/** Pushes a column that the rows must have, under the first of these names. */
export function requireColumn(code: Code, names: string[]): void {
  code.fn.columns!.push(names)
  loadColumn(code, names[0]!, 'column')
}

/**
 * In a condition, pushes the row's column of this name if there is one. Otherwise runs the code that
 * `otherwise` emits.
 */
export function columnOr(code: Code, name: string, otherwise: () => void): void {
  if (!code.fn.columns || name.split('.')[0] === 'it') return void otherwise()
  const [fallback, end] = [code.label(), code.label()]
  loadColumn(code, name, 'hasColumn')
  code.jump('JUMP_IF_FALSE', fallback)
  loadColumn(code, name, 'column')
  code.jump('JUMP', end)
  code.place(fallback)
  otherwise()
  code.place(end)
}

function identifier(code: Code, node: SyntaxNode, want: Want, role: Role): void {
  const name = code.resolve(code.text(node))
  // TRY_CALL would turn an unknown name into text, so LOAD it first to raise the error.
  if (role === 'condition' && !code.isBound(code.text(node))) {
    code.emit('LOAD', { name }, node)
    code.emit('POP')
  }
  const calls = role === 'alone' || role === 'condition'
  if (calls && (want === 'unused' || (want !== 'value' && code.mayHaveMarks))) code.forgetMarks()
  code.mayHaveMarks ||= calls && (want === 'value' || want === 'lazy')
  code.emit(calls ? 'TRY_CALL' : role === 'strict' ? 'LOAD' : 'TRY_LOAD', { name }, node)
}

function word(code: Code, node: SyntaxNode, role: Role): void {
  const text = code.text(node)
  const parts = partsOfWord(code, node)
  if (parts) return void pushJoined(code, parts)
  const path = splitFields(text)
  if (!path) return void code.push(text)
  code.emit('TRY_LOAD', { name: code.resolve(path.name) })
  code.push(path.fields)
  code.push(text)
  code.native(role === 'argument' ? 'fieldOrWord' : 'field', 3)
}

function nameOrWord(code: Code, node: SyntaxNode, want: Want, role: Role): void {
  const text = code.text(node)
  const columns = (role === 'strict' || role === 'condition') && mustBeColumn(code, node)
  if (columns) requireColumn(code, columns)
  else
    columnOr(code, text, () => (isName(node) ? identifier(code, node, want, role) : word(code, node, role)))

  if (want === 'unused' && role === 'alone' && isName(node)) code.native('showIfResult', 1, node)
  code.deliver(want)
}

export function bareName(code: Code, node: SyntaxNode, want: Want, role: Role): void {
  const asName = (): void => nameOrWord(code, node, want, role)
  const isColumn = role === 'condition' && mustBeColumn(code, node)
  if (!isName(node) || isColumn || !isCalledAlone(code, node, want, role)) asName()
  else unlessVariable(code, code.text(node), () => call(code, node, want), asName)
}

/** `$name` outside a string. */
export function bareVariable(code: Code, node: SyntaxNode): void {
  const text = code.text(node)
  // `$n-1` stays an error, since the text 5-1 is not what was meant.
  if (variableIn(code, text) === text || /-\d+$/.test(text)) dollarVariable(code, node, 'fieldOrSuffix')
  else pushJoined(code, partsOfWord(code, node)!)
}

/** `$name`, with any fields after it. */
export function dollarVariable(
  code: Code,
  node: SyntaxNode,
  helper: 'fieldOrSuffix' | 'fieldThenText',
): void {
  const [name = '', ...fields] = code.text(node).slice(1).split('.')
  const load = (): void => code.emit('LOAD', { name: code.resolve(name) }, node)
  // In a condition, `$name` is the way to reach a variable that a column hides.
  if (code.isVariable(name)) load()
  else columnOr(code, name, load)
  if (fields.length === 0) return
  code.push(fields)
  code.native(helper, 2)
}

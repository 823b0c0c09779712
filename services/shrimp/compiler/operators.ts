import type { SyntaxNode } from '@lezer/common'
import { children } from '../../../grammar/parse'
import { WORD_OPERATORS } from '../../../shared/values/comparisons'
import { durationParts, quantityOf } from '../../../shared/values/quantities'
import type { Opcode } from '../reef/opcodes'
import type { Code } from './code'
import { truth } from './conditions'
import { pathOrArithmetic } from './expansions'
import { expression } from './expressions'
import { constantOf } from './literals'
import { columnOr, mustBeColumn, type Role, requireColumn } from './names'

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

type Sides = [left: SyntaxNode, right: SyntaxNode]

const isQuantity = (code: Code, node: SyntaxNode): boolean =>
  node.name === 'Word' && (quantityOf(code.text(node)) ?? durationParts(code.text(node))) !== undefined

/** In a condition, the column that a quoted string or a number may name, as in `"Unit Price" > 3`. */
function titleOf(code: Code, node: SyntaxNode): string | undefined {
  if (!code.fn.columns) return undefined
  if (node.name === 'Number') return code.text(node)
  return node.name === 'String' ? (constantOf(code, node) as string | undefined) : undefined
}

function operand(code: Code, node: SyntaxNode, role: Role, title: string | undefined): void {
  const asWritten = (): void => expression(code, node, 'value', role)
  if (title === undefined) asWritten()
  else columnOr(code, title, asWritten)
}

/** Pushes both sides of a comparison. One of them must depend on the row, or it would be of no use. */
function pushCompared(code: Code, [left, right]: Sides, isOrdering: boolean, pushRight?: () => void): void {
  const title = titleOf(code, left)
  const [mine, theirs] = [title === undefined ? mustBeColumn(code, left) : [title], mustBeColumn(code, right)]
  const isFixed =
    constantOf(code, right) !== undefined ||
    ['Regex', 'List'].includes(right.name) ||
    /^\d/.test(code.text(right))
  // A year is taken for a mistyped column. Any other number may be meant as itself, as in `where 1 < 2`.
  const mayBeItself = left.name === 'Number' && !/^(?:19|20)\d\d$/.test(code.text(left))
  const isTitle =
    title !== undefined &&
    isFixed &&
    !mayBeItself &&
    right.name !== 'BinOp' &&
    code.text(left) !== code.text(right)
  // In `where city = Oslo`, one of the two must be a column, and the other is text.
  if (!isOrdering && mine && theirs) code.fn.columns!.push([...mine, ...theirs])
  const leftRole = isOrdering || (mine && !theirs && code.text(right) !== 'it') ? 'strict' : 'operand'
  const amount = isOrdering && left.name === 'Word' ? quantityOf(code.text(left)) : undefined
  code.pushEach([
    () => {
      if (isTitle) requireColumn(code, [title])
      else if (amount !== undefined) code.push(amount)
      else operand(code, left, leftRole, title)
    },
    pushRight ??
      (() => expression(code, right, 'value', isOrdering && right.name !== 'Word' ? 'strict' : 'operand')),
  ])
}

function equality(code: Code, node: SyntaxNode, op: Opcode, sides: Sides): void {
  pushCompared(code, sides, false)
  // A computed number has no type from a file to look past.
  const areNumbers = sides[0].name === 'BinOp' && sides[1].name === 'Number'
  if (areNumbers || (!code.fn.columns && !isQuantity(code, sides[1]))) return void code.emit(op, {}, node)
  code.push(sides[1].name === 'Number' ? code.text(sides[1]) : null)
  if (code.fn.columns && op === 'EQ') {
    code.emit('LOAD', { name: '#seen' })
    code.push(code.fn.equalities++)
    code.native('equals', 5, node)
  } else code.native('same', 3, node)
  if (op === 'NEQ') code.emit('NOT')
}

function ordering(code: Code, node: SyntaxNode, op: Opcode, sides: Sides): void {
  pushCompared(code, sides, true)
  if (code.fn.columns ? sides[1].name !== 'Number' : isQuantity(code, sides[1])) {
    code.native('orderCells', 2, node)
    code.push(0)
  }
  code.emit(op, {}, node)
}

function wordOperator(code: Code, node: SyntaxNode, spelling: string, sides: Sides): void {
  const word = spelling.replace(/^not\s+/, '')
  // As typed, so that `contains 1.50` does not look for 1.5.
  pushCompared(
    code,
    sides,
    false,
    sides[1].name === 'Number' ? () => code.push(code.text(sides[1])) : undefined,
  )
  code.push(word)
  code.native('wordOperator', 3, node)
  if (word !== spelling) code.emit('NOT')
}

function arithmetic(code: Code, node: SyntaxNode, sign: string, sides: Sides): void {
  const title = (side: SyntaxNode): string | undefined =>
    side.name === 'String' && sign !== '+' ? titleOf(code, side) : undefined
  code.pushEach(sides.map((side) => () => operand(code, side, 'strict', title(side))))
  if (!sides.some((side) => isQuantity(code, side))) return void code.emit(OPERATORS[sign]!, {}, node)
  code.push(sign)
  code.native('measure', 3, node)
}

export function binary(code: Code, node: SyntaxNode, role: Role): void {
  const parts = children(node)
  const sides: Sides = [parts[0]!, parts.at(-1)!]
  const keyword = node.getChild('Keyword')
  if (keyword) {
    const end = code.label()
    truth(code, sides[0], 'strict')
    code.emit('DUP')
    code.jump(code.text(keyword) === 'and' ? 'JUMP_IF_FALSE' : 'JUMP_IF_TRUE', end)
    code.emit('POP')
    truth(code, sides[1], role === 'condition' || role === 'strict' ? 'strict' : 'operand')
    return void code.place(end)
  }
  const sign = code.text(parts[1]!)
  const op = OPERATORS[sign]!
  if (node.name === 'BinOp') pathOrArithmetic(code, node, () => arithmetic(code, node, sign, sides))
  else if (WORD_OPERATORS.has(sign) || sign.startsWith('not')) wordOperator(code, node, sign, sides)
  else (op === 'EQ' || op === 'NEQ' ? equality : ordering)(code, node, op, sides)
}

export function unary(code: Code, node: SyntaxNode): void {
  const isNot = node.firstChild!.name === 'Keyword'
  if (isNot) truth(code, node.lastChild!, 'strict')
  else code.pushEach([() => code.push(0), () => expression(code, node.lastChild!, 'value', 'strict')])
  code.emit(isNot ? 'NOT' : 'SUB', {}, node)
}

import { expect, test } from 'bun:test'
import { findMistake } from '../../grammar/mistakes'
import { parse } from '../../grammar/parse'

const names = {
  commands: new Set(['tail', 'echo', 'where', 'ls']),
  isVariable: (name) => name === 'n',
  takesCondition: (name) => name === 'where',
}
const treeOf = (source) =>
  parse(source, names)
    .toString()
    .replace(/^Program\((.*)\)$/, '$1')

test.each([
  ['tail', 'FunctionCall(Command)'],
  ['tai', 'CommandPartial'],
  ['tail tail', 'FunctionCall(Command,Identifier)'],
  ['tail lines=', 'FunctionCall(Command,PartialNamedArg(NamedArgPrefix))'],
  ['tail a.txt lines=3', 'FunctionCall(Command,Word,NamedArg(NamedArgPrefix,Number))'],
  ['echo 1 + 2', 'FunctionCall(Command,Number,Word,Number)'],
  ['1 + 2 * n', 'BinOp(Number,Operator,BinOp(Number,Operator,Identifier))'],
  ['x = true', 'Assign(Identifier,Operator,Boolean)'],
  ['(n < 1)', 'ParenExpr(ConditionalOp(Identifier,Operator,Number))'],
  ["'a\\n$n'", 'String(StringFragment,StringEscape,Interpolation(Variable))'],
  ['ls | tail _', 'PipeExpr(FunctionCall(Command),Operator,FunctionCall(Command,Underscore))'],
  ['fn a: a end', 'FunctionDef(Keyword,Params(Identifier),Block(Identifier),Keyword)'],
  [
    'if n: 1 elsif n: 2 else: 3',
    'IfExpr(Keyword,Identifier,ThenBlock(Number),ElsifExpr(Keyword,Identifier,ThenBlock(Number)),ElseExpr(Keyword,ThenBlock(Number)))',
  ],
  ['where n = 1', 'FunctionCall(Command,Condition(ConditionalOp(Identifier,Operator,Number)))'],
])('%s', (source, tree) => expect(treeOf(source)).toBe(tree))

test('after a space, the cursor is still inside the call', () => {
  expect(parse('tail ', names).resolveInner(5, -1).name).toBe('FunctionCall')
})

test('the command list decides what a name is', () => {
  expect(parse('tai', { ...names, commands: new Set(['tai']) }).toString()).toContain('(Command)')
})

test.each([
  'if n:',
  'if n:\n  1',
  'f = fn a:',
  '[1 2',
  '(1 +',
  "'open",
  'ls |',
  '1 +',
  'try:\n 1',
  'for x in n:\n',
  'x =',
])('more input could cure %j', (source) => {
  expect(findMistake(parse(source, names), source)?.incomplete).toBe(true)
})

test.each([')', 'end', '1 2', '[1 2)', '| |', 'if n\n1'])('no more input could cure %j', (source) => {
  expect(findMistake(parse(source, names), source)?.incomplete).toBe(false)
})

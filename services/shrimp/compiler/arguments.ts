// A call's arguments, with what a command needs to know about how each was typed.

import type { SyntaxNode } from '@lezer/common'
import type { Written } from '../commands/argument'
import type { Code } from './code'
import { conditionArgument } from './conditions'
import { type Part, partsOfWord, refuseEscapedSpace } from './expansions'
import { expression } from './expressions'
import { keyOf } from './literals'
import { isName } from './names'

/** One argument's syntax nodes. There are several when no space separates them, as in `'my dir'/*`. */
export type ArgumentNodes = { name?: string; from: number; pieces: SyntaxNode[] }

const JOINABLE = ['String', 'Word', 'Identifier', 'Number', 'Variable', 'ParenExpr', 'FieldAccess']

/** Unix shell syntax that would otherwise pass as a plain word: its pattern, the error and a hint. */
const UNIX_SYNTAX: [RegExp, string, string][] = [
  [
    /^[12&]?>(?![=>]?=)/,
    'Shrimp has no > for writing to a file',
    'Pipe to save instead: … | save out.txt (add append=true for >>). To mean the text, quote it.',
  ],
  [/^&&$/, 'Shrimp has no &&', 'Separate commands with ; instead. An error stops the line.'],
  [/^`/, 'Shrimp needs no backticks', 'Parentheses alone nest a call: echo (pwd)'],
]

export function readArguments(
  code: Code,
  head: SyntaxNode,
  nodes: SyntaxNode[],
  isCommand: boolean,
): ArgumentNodes[] {
  const args: ArgumentNodes[] = []
  let previous = head
  refuseEscapedSpace(code, [head, ...nodes])
  for (const node of nodes) {
    const text = code.text(node)
    if (!isCommand && node.name !== 'String' && /^(?:[-+*/%<>=]|[=!<>]=|and|or)$/.test(text)) {
      throw code.problem(
        node,
        `"${text}" cannot stand among a function's arguments`,
        `Use parentheses: (f a) ${text} b, or f (a ${text} b).`,
      )
    }
    const unix = node.name === 'Word' && UNIX_SYNTAX.find(([pattern]) => pattern.test(text))
    if (unix) throw code.problem(node, unix[1], unix[2])

    const last = args.at(-1)
    if (node.from !== previous.to) {
      const isNamed = node.name.endsWith('NamedArg')
      args.push({
        name: isNamed ? keyOf(code, node) : undefined,
        from: node.from,
        pieces: [isNamed ? node.lastChild! : node],
      })
    } else if (last && [last.pieces.at(-1)!, node].every(({ name }) => JOINABLE.includes(name)))
      last.pieces.push(node)
    else
      throw code.problem(
        node,
        'This touches what comes before it',
        'Arguments need a space between them. To mean one piece of text, quote it whole.',
      )
    previous = node
  }
  return args
}

const isBare = ({ name }: SyntaxNode): boolean => ['Word', 'Identifier', 'Number'].includes(name)

/** The parts of an argument that is made of several, as `'my dir'/*` and `$dir/*` are. */
function partsOf(code: Code, { pieces }: ArgumentNodes): Part[] | undefined {
  const parts = pieces.flatMap((node): Part[] => {
    const push = (): void =>
      isBare(node) ? code.push(code.text(node)) : expression(code, node, 'value', 'argument')
    return (node.name === 'Word' && partsOfWord(code, node)) || [{ isBare: isBare(node), push }]
  })
  return parts.length > 1 ? parts : undefined
}

/** Pushes a command's argument. Parts are pushed as a list, so that only the bare ones expand as globs. */
export function pushForCommand(code: Code, argument: ArgumentNodes): void {
  const [only] = argument.pieces as [SyntaxNode]
  const parts = partsOf(code, argument)
  if (only.name === 'Condition') conditionArgument(code, only)
  else if (only.name === 'Underscore' && code.isBound('_')) code.emit('LOAD', { name: code.resolve('_') })
  else if (!parts) expression(code, only, 'value', 'argument')
  else {
    code.pushEach(parts.map(({ push }) => push))
    code.emit('MAKE_ARRAY', { count: parts.length })
  }
}

export function pushForFunction(code: Code, argument: ArgumentNodes): void {
  if (argument.pieces.length === 1) return void expression(code, argument.pieces[0]!, 'value', 'operand')
  pushForCommand(code, argument)
  code.native('join', 1)
}

function formOf(node: SyntaxNode): Written['form'] {
  if (isName(node)) return 'name'
  if (node.name === 'Word') return 'word'
  if (node.name === 'Underscore') return 'piped'
  return ['Number', 'Boolean', 'Nil', 'Regex'].includes(node.name) ? 'literal' : 'computed'
}

export function describeArgument(code: Code, argument: ArgumentNodes): Written {
  const { name, from, pieces } = argument
  const parts = partsOf(code, argument)
  const form = parts ? 'pieces' : formOf(pieces[0]!)
  return {
    form,
    span: code.span({ from, to: pieces.at(-1)!.to }),
    ...(name !== undefined && { name }),
    ...(name !== undefined && code.text(pieces[0]!.parent!).startsWith('--') && { hasDashes: true as const }),
    ...((pieces.length > 1 || pieces[0]!.name === 'List') && {
      source: pieces.map((piece) => code.text(piece)).join(''),
    }),
    ...(parts && { bare: parts.map(({ isBare }) => isBare) }),
    ...(['name', 'word', 'literal'].includes(form) && { typed: code.text(pieces[0]!) }),
  }
}

import type { SyntaxNode } from '@lezer/common'
import { children } from '../../../grammar/parse'
import { messageOf } from '../../../shared/base/problem'
import { numberFrom, type Value } from '../../../shared/values/value'
import type { Code } from './code'
import { refuseEscapedSpace } from './expansions'
import { expression } from './expressions'
import { dollarVariable } from './names'

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r' }

const resolveEscapes = (text: string): string =>
  text.replace(/\\([$ntr\\'"‘’“”])/g, (_, char) => ESCAPES[char] ?? char)

function fragment(code: Code, node: SyntaxNode): string {
  return node.name === 'StringEscape'
    ? resolveEscapes(code.text(node))
    : code.text(node).replaceAll('\r\n', '\n')
}

/** A literal's value if it is known at compile time, else undefined. */
export function constantOf(code: Code, node: SyntaxNode): Value | undefined {
  if (node.name === 'Number') return numberFrom(code.text(node))
  if (node.name === 'Boolean') return code.text(node) === 'true'
  if (node.name === 'Nil') return null
  if (node.name !== 'String' || node.getChild('Interpolation')) return undefined
  return children(node)
    .map((part) => fragment(code, part))
    .join('')
}

export function interpolated(code: Code, node: SyntaxNode): void {
  const parts = children(node)
  code.pushEach(
    parts.map((part) => () => {
      const inner = part.firstChild
      if (!inner) code.push(fragment(code, part))
      else if (inner.name === 'Variable') dollarVariable(code, inner, 'fieldThenText')
      else expression(code, inner, 'value')
    }),
  )
  code.native('text', parts.length, node)
}

export function regex(code: Code, node: SyntaxNode): void {
  const text = code.text(node)
  const close = text.lastIndexOf('//')
  const parts = [text.slice(2, close), text.slice(close + 2)] as const
  try {
    new RegExp(...parts)
  } catch (error) {
    throw code.problem(node, messageOf(error), 'If it is meant as text, put it in quotes.')
  }
  for (const part of parts) code.push(part)
  code.native('regex', 2)
}

/** The name in `lines=`, `--lines=` or `'first name'=`. */
export function keyOf(code: Code, namedArg: SyntaxNode): string {
  const prefix = namedArg.firstChild!
  const key = code.text(prefix).replace(/^--|\s*=\s*$/g, '')
  if (namedArg.name === 'PartialNamedArg') {
    throw code.problem(
      prefix,
      `Expected a value after ${key}=`,
      `Leave no space after the "=". For empty text, write ${key}=''`,
    )
  }
  return /^['"]/.test(key) ? resolveEscapes(key.slice(1, -1)) : key
}

/** Refuses items with no space between them, such as `['a'b]`, which look like one item but would be two. */
function checkApart(code: Code, nodes: SyntaxNode[]): void {
  const touching = nodes.find((node, i) => node.from === nodes[i - 1]?.to)
  if (touching)
    throw code.problem(
      touching,
      'This touches what comes before it',
      'Put a space between them, or quote them as one string.',
    )
}

export function list(code: Code, node: SyntaxNode): void {
  const items = children(node)
  checkApart(code, items)
  refuseEscapedSpace(code, items)
  const isOperand = (item?: SyntaxNode): boolean =>
    item !== undefined && (item.name === 'Number' || code.isVariable(code.text(item)))
  const sum = items.find(
    (item, i) => /^[-+*/%]$/.test(code.text(item)) && isOperand(items[i - 1]) && isOperand(items[i + 1]),
  )
  if (sum)
    throw code.problem(
      sum,
      'A computation in a list needs parentheses',
      `Write [(a ${code.text(sum)} b)], or quote the sign to mean the text.`,
    )
  code.pushEach(items.map((item) => () => expression(code, item, 'value', 'operand')))
  code.emit('MAKE_ARRAY', { count: items.length })
}

export function record(code: Code, node: SyntaxNode): void {
  const fields = children(node)
  checkApart(code, fields)
  code.pushEach(
    fields.flatMap((field) => [
      () => code.push(keyOf(code, field)),
      () => expression(code, field.lastChild!, 'value', 'operand'),
    ]),
  )
  code.emit('MAKE_DICT', { count: fields.length })
}

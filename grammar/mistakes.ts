// Turns a tree's first error node into a message and a hint, for the compiler and for the prompt's underline.

import type { SyntaxNode, Tree } from '@lezer/common'
import { match, pastBlanks } from './words'

export type Mistake = {
  from: number
  to: number
  message: string
  hint?: string
  /** The source is only unfinished, so the prompt should ask for another line. */
  incomplete: boolean
}

const BRACKETS: Record<string, string> = { ParenExpr: ')', List: ']', Record: ']' }
const EXAMPLES: Record<string, string> = {
  FunctionDef: 'fn a b: a + b end',
  IfExpr: "if n > 0: 'up' else: 'down' end",
  ForLoop: 'for item in [1 2 3]: echo item end',
  WhileLoop: 'while i < 3: i = i + 1 end',
  TryExpr: 'try: open a.json catch e: e.message end',
}
/** Hints for unexpected text, most of it syntax from other shells. */
const SYNTAX_HINTS: [RegExp, string][] = [
  [/^&&/, 'Separate commands with ; (an error stops the line), and join conditions with "and".'],
  [/^\|\|/, 'Join conditions with "or", and handle a failure with try: … catch: … end.'],
  [/^[{}]/, 'A body starts with a colon and stops at "end". A record is [name=value].'],
  [/^(then|do)$/, 'A body starts with a colon: if n > 0: echo yes end'],
  [
    /^(end|else|elsif|catch)\b/,
    "Nothing open is waiting for it. A body that starts on its colon's line ends with that line.",
  ],
]

function firstError(tree: Tree): SyntaxNode | undefined {
  const cursor = tree.cursor()
  do if (cursor.type.isError) return cursor.node
  while (cursor.next())
  return undefined
}

function enclosing(error: SyntaxNode): SyntaxNode | undefined {
  for (let node = error.parent; node; node = node.parent) {
    if (node.name === 'String' || node.name in BRACKETS || node.name in EXAMPLES) return node
  }
  return undefined
}

function unfinished(error: SyntaxNode, source: string): Mistake {
  const end = source.slice(0, error.from).trimEnd().length
  const open = enclosing(error)
  const dangling = /(?:[-+*/%|=<>]|\b(?:and|or|not|throw|in))$/.exec(
    source.slice(Math.max(0, end - 8), end),
  )?.[0]
  if (!open || (dangling && open.name !== 'String' && !(open.name in BRACKETS))) {
    const wanted = dangling === '|' ? 'a command' : 'a value'
    const from = end - (dangling?.length ?? 1)
    return {
      from,
      to: end,
      message: `Expected ${wanted} after "${source.slice(from, end)}"`,
      incomplete: true,
    }
  }
  const opener = match(/[a-z]+|./y, source, open.from)
  const place = { from: open.from, to: open.from + opener.length, incomplete: true }
  if (open.name === 'String') return { ...place, message: 'Expected a closing quote for this string' }
  if (open.name in BRACKETS)
    return { ...place, message: `Expected "${BRACKETS[open.name]}" to close this "${opener}"` }

  const hint = `For example: ${EXAMPLES[open.name]}`
  const inHeader = !error.parent?.getChild('Block') && !/:/.test(source.slice(error.parent?.from, end))
  if (inHeader)
    return { ...place, message: `Expected ":" after this "${opener}" line`, hint, incomplete: false }
  const wanted = open.name === 'TryExpr' && !open.getChild('CatchExpr')?.getChild('Keyword') ? 'catch' : 'end'
  return { ...place, message: `Expected "${wanted}" to close this "${opener}"`, hint }
}

function unexpected(error: SyntaxNode, source: string): Mistake {
  let from = error.from + match(/[^\S\n]*/y, source, error.from).length
  if (source[from] === '|' && source[from - 1] === '|') from--
  const text = match(/\|\||[^\s|;()[\]]{1,40}|./suy, source, from)
  const open = enclosing(error)
  const example = open && EXAMPLES[open.name]
  const hint =
    SYNTAX_HINTS.find(([pattern]) => pattern.test(text))?.[1] ??
    (example && `For example: ${example}`) ??
    (open?.name === 'Record' ? 'Each field of a record is name=value.' : undefined) ??
    (open?.name === 'List' || /^[|;)\]]/.test(text)
      ? undefined
      : 'Put a call in parentheses to use its result, and text in quotes.')
  const message = text === '\n' ? 'The line ends where more was expected' : `"${text}" was not expected here`
  return { from, to: from + text.length, message, hint, incomplete: false }
}

/** Past this many operators in a long expression, Lezer gives up and leaves an error node. */
const MAX_CHAIN = 300

function endsLongChain(tree: Tree, error: SyntaxNode): boolean {
  let node: SyntaxNode | null = tree.resolve(Math.max(0, error.from - 4), -1)
  while (node?.parent && /Op$/.test(node.parent.name)) node = node.parent
  let length = 0
  for (; node && /Op$/.test(node.name); node = node.firstChild) length++
  return length >= MAX_CHAIN
}

export function findMistake(tree: Tree, source: string): Mistake | undefined {
  const error = firstError(tree)
  if (!error) return undefined
  if (endsLongChain(tree, error)) {
    const message = `This computation is too long: one expression takes about ${MAX_CHAIN} operators`
    return {
      from: error.from,
      to: error.from + 1,
      message,
      hint: 'Use several lines, or a list and sum.',
      incomplete: false,
    }
  }
  const atEnd = pastBlanks(source, error.from) === source.length
  return atEnd ? unfinished(error, source) : unexpected(error, source)
}

// Variables and `$(…)` inside a bare word, as in `$dir/out-$(n + 1).txt`.

import type { SyntaxNode } from '@lezer/common'
import { findMistake } from '../../../grammar/mistakes'
import { children, parse } from '../../../grammar/parse'
import { variable } from '../../../grammar/string-tokens'
import { match, splitFields, substitutionAt } from '../../../grammar/words'
import type { Code } from './code'
import { expression } from './expressions'
import { columnOr } from './names'

/** Part of a word or an argument. Only a bare one is a pattern, where a path is wanted. */
export type Part = { isBare: boolean; push(): void }

/** Compiles `(…)`, which is part of the word `at`. */
function substitution(code: Code, text: string, at: SyntaxNode): void {
  const tree = parse(text, { ...code.names, isVariable: (name) => code.isVariable(name) })
  const mistake = findMistake(tree, text)
  if (mistake) throw code.problem(at, mistake.message, mistake.hint)
  code.withText(text, at, () => expression(code, children(tree.topNode)[0]!, 'value'))
}

/** A name may have hyphens, so `$n-final` is `$n` and then text, if only `n` is a variable. */
export function variableIn(code: Code, written: string): string {
  const name = written.slice(1).split('.')[0]!
  if (code.isVariable(name)) return written
  for (let end = name.lastIndexOf('-'); end > 0; end = name.lastIndexOf('-', end - 1))
    if (code.isVariable(name.slice(0, end))) return written.slice(0, end + 1)
  return written
}

function variablePart(code: Code, written: string): void {
  const [name = '', ...fields] = written.slice(1).split('.')
  if (code.isVariable(name)) {
    code.emit('LOAD', { name: code.resolve(name) })
    code.push(fields)
    return void code.native('fieldThenText', 2)
  }
  // It may be defined by the time that this runs.
  columnOr(code, name, () => code.emit('TRY_LOAD', { name }))
  code.push(fields)
  code.push(name)
  code.native('variableOrText', 3)
}

/** A word's parts, or undefined if it has nothing to expand. */
export function partsOfWord(code: Code, node: SyntaxNode): Part[] | undefined {
  const text = code.text(node)
  const parts: Part[] = []
  let done = 0
  const addText = (end: number): void => {
    const plain = text.slice(done, end)
    if (plain) parts.push({ isBare: true, push: () => code.push(plain) })
  }
  for (let at = text.indexOf('$'); at >= 0; at = text.indexOf('$', Math.max(done, at + 1))) {
    const call = substitutionAt(text, at)
    const written = call || variableIn(code, match(variable, text, at))
    // `schema.$ref` reads a field, unless there is a variable named ref.
    const isField = !call && splitFields(text) && !code.isVariable(written.slice(1).split('.')[0]!)
    if (!written || isField || text[at - 1] === '\\') continue
    addText(at)
    parts.push({
      isBare: false,
      push: () => (call ? substitution(code, call.slice(1), node) : variablePart(code, written)),
    })
    done = at + written.length
  }
  if (done === 0) return undefined
  addText(text.length)
  return parts
}

/** Pushes the parts as one string. A lone `$(…)` keeps its type. */
export function pushJoined(code: Code, parts: Part[]): void {
  code.pushEach(parts.map(({ push }) => push))
  if (parts.length > 1) code.native('text', parts.length)
}

/** `$a/$b` divides numbers, and is a path if either of them is text. */
export function pathOrArithmetic(code: Code, node: SyntaxNode, arithmetic: () => void): void {
  const text = node.parent?.name === 'BinOp' ? '' : code.text(node)
  const parts = text.includes('$') && /^[^\s()'"+*%]+$/.test(text) && partsOfWord(code, node)
  if (!parts) return void arithmetic()
  const [numbers, end] = [code.label(), code.label()]
  const variables = parts.filter(({ isBare }) => !isBare)
  code.pushEach(variables.map(({ push }) => push))
  code.native('hasText', variables.length)
  code.jump('JUMP_IF_FALSE', numbers)
  pushJoined(code, parts)
  code.jump('JUMP', end)
  code.place(numbers)
  arithmetic()
  code.place(end)
}

/** Other shells escape a space with a backslash. Here that would quietly make two words. */
export function refuseEscapedSpace(code: Code, nodes: SyntaxNode[]): void {
  const node = nodes.find(
    (one, i) => nodes[i + 1] && /[^\\]\\$/.test(code.text(one)) && !/^[^=]+=\\$/.test(code.text(one)),
  )
  if (node)
    throw code.problem(
      node,
      'A backslash does not escape a space',
      "Put the whole name in quotes: 'new file.txt'",
    )
}

/** Pushes the files that `for f in *.txt` loops over. Gives false, and emits nothing, if it is no pattern. */
export function pushMatches(code: Code, source: SyntaxNode): boolean {
  const words = source.name === 'FunctionCall' ? children(source) : [source]
  const isPattern = (node: SyntaxNode): boolean =>
    node.name === 'Word' &&
    !code.text(node).includes('://') &&
    /[*?[{]/.test(code.text(node).replace(/\$\(.*\)/, ''))
  if (!words.every(isPattern)) return false
  code.pushEach(
    words.map((word) => () => {
      const parts = partsOfWord(code, word) ?? [{ isBare: true, push: () => code.push(code.text(word)) }]
      code.pushEach([() => code.push(parts.map(({ isBare }) => isBare)), ...parts.map(({ push }) => push)])
      code.native('glob', parts.length + 1, word)
    }),
  )
  for (let i = 1; i < words.length; i++) code.emit('ADD')
  return true
}

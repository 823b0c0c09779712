import { isVariable } from './context'
import { type Cursor, keyword, read } from './cursor'
import * as term from './generated/parser.terms'
import type { Scanned } from './string-tokens'

const comparison = /[=!<>]=|[=<>]/y
const wordOperator = /(?:not[ \t]+)?(?:contains|matches|in)(?=[ \t]+[^\s|;)\]])/y

/**
 * Whether `contains`, `matches` or `in` is an operator here. After something that could be called it is an
 * argument, except in a condition. The compiler makes the rest of `x in list` work.
 */
function isWordOperator(cursor: Cursor, word: string): boolean {
  const { source, at, frame, last, fits } = cursor
  if (!fits(term.NamedArgPrefix)) return true
  const left = source.slice(last.from, last.to)
  return (
    Boolean(frame.inCondition) &&
    (left === 'it' || !(isVariable(cursor, word, at) && isVariable(cursor, left, at)))
  )
}

export function operator(cursor: Cursor): Scanned {
  const { source, at, last, fits } = cursor
  const word = read(cursor, keyword)
  if (word === 'in' && fits(term.kwIn)) return [term.kwIn, 2]
  if (!fits(term.times)) return undefined
  if (word === 'and' || word === 'or') return [word === 'and' ? term.kwAnd : term.kwOr, word.length]

  const spelled = read(cursor, wordOperator)
  if (spelled && isWordOperator(cursor, spelled)) return [term.compare, spelled.length]

  const compares = read(cursor, comparison)
  if (compares === '=' && fits(term.equals) && !source.slice(last.from, last.to).includes('.'))
    return [term.equals, 1]
  if (compares) return [term.compare, compares.length]

  const char = source[at]!
  if (!'+-*/%'.includes(char)) return undefined
  // After something that could be called, `-1`, `/tmp` and `*.txt` are its arguments.
  const startsArgument = last.to < at && fits(term.NamedArgPrefix) && !read(cursor, /.(?:[\s(]|$)|[+*/%]\d/y)
  return startsArgument ? undefined : ['+-'.includes(char) ? term.plus : term.times, 1]
}

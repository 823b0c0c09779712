// The tokenizer. `*` is a glob after `ls` and a product after `2`, so it asks the parser which tokens it can
// accept next.

import { ExternalTokenizer } from '@lezer/lr'
import { continuesBelow, goesWithoutEnd, waitingFor } from './bodies'
import { isVariable, type ParseContext, runsLater } from './context'
import { type Cursor, keyword, read } from './cursor'
import * as term from './generated/parser.terms'
import { operator } from './operator-tokens'
import { type Scanned, stringToken, variable } from './string-tokens'
import {
  FIELDS,
  isComputation,
  isIdentifier,
  isNumber,
  match,
  NAME,
  operandAt,
  pastBlanks,
  QUOTES,
  wordEnd,
} from './words'

const CONSTRUCTS = new Map([
  ['if', term.kwIf],
  ['for', term.kwFor],
  ['while', term.kwWhile],
  ['try', term.kwTry],
  ['not', term.kwNot],
  ['break', term.kwBreak],
  ['return', term.kwReturn],
  ['throw', term.kwThrow],
])
const CLOSERS = new Map([
  ['end', term.kwEnd],
  ['else', term.kwElse],
  ['elsif', term.kwElsif],
  ['catch', term.kwCatch],
])
const LITERALS = new Map([
  ['true', term.Boolean],
  ['false', term.Boolean],
  ['nil', term.Nil],
  ['null', term.Nil],
  ['_', term.Underscore],
])

const KEY = String.raw`(?:[\p{L}\p{N}_][\p{L}\p{M}\p{N}_\-]*|${NAME}|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*")[ \t]*=(?!=)[ \t]*`
const recordKey = new RegExp(KEY, 'uy')
const recordStart = new RegExp(String.raw`\[(?:\s*=(?=\s*\])|(?=(?:\s|#[^\n]*\n)*${KEY}))`, 'uy')
const argumentName = new RegExp(`(?:--)?${NAME}=(?!=)`, 'uy')
const fieldPath = new RegExp(`${FIELDS}+`, 'uy')
const regex = /\/\/(?!\s)(?:\\.|[^\\\n]){1,2000}?\/\/[a-z]*(?![^\s|;)\],:])/y
const globInBrackets = /\[[^\s[\]'"]+\][^\s|;()[\],:]/y
const functionStart = /fn(?::|[ \t](?:'[^'\n]*'|[^\n;|:']){0,2000}:(?!\/\/))/y
const assignment = /[ \t]*=(?!=)/y
const spacedOperator = /[ \t]+(?:[-+*/%]|[=!<>]?=|[<>]|and|or)\s/y
/** As in `(type in [file dir])`, but not `(grep matches name | length)`. */
const wordOperatorAhead = /[ \t]+(?:contains|matches|in)[ \t](?![^()\n]* \| )/y

/** Spaces, comments and line breaks, and the zero-width `end` that closes an inline body. */
function layout(cursor: Cursor): Scanned {
  const { source, at, frame, last, fits } = cursor
  const blank = read(cursor, /[^\S\n]+/y).length
  if (blank)
    return [at + blank === source.length && fits(term.trailingSpace) ? term.trailingSpace : term.space, blank]

  const char = source[at]
  const touches = last.to === at && ![term.separator, term.pipe, term.colon].includes(last.term)
  if (char === '#' && (!touches || '(['.includes(source[at - 1]!)))
    return [term.Comment, read(cursor, /[^\n]*/y).length]

  const mayStop = frame.kind === 'body' && frame.inline && fits(term.impliedEnd)
  if (char === undefined || char === ')' || char === ']') return mayStop ? [term.impliedEnd, 0] : undefined
  if (char !== '\n') return undefined
  if (mayStop && !continuesBelow(source, at, frame)) return [term.impliedEnd, 0]
  const holdsStatements = frame.kind === 'program' || frame.kind === 'body'
  const continues = !holdsStatements || !fits(term.separator) || source[pastBlanks(source, at)] === '|'
  // A line break where a header needs its colon is a separator, so that the error points at that line.
  const kind = continues && !(frame.kind === 'header' && fits(term.colon)) ? term.space : term.separator
  return [kind, read(cursor, /\s+/y).length]
}

function punctuation(cursor: Cursor): Scanned {
  const { source, at, frame, last, fits } = cursor
  const char = source[at]!
  if (QUOTES.includes(char)) return [term.openQuote, 1]
  if (char === '|') return [term.pipe, 1]
  if (char === ';') return [term.separator, 1]
  if (char === '(') return [term.openParen, 1]
  if (char === ')') return [term.closeParen, 1]
  if (char === ']') return [term.closeList, 1]
  if (char === ':' && frame.kind === 'header') return [term.colon, 1]
  if (char === ',' && (frame.kind === 'list' || frame.kind === 'record')) return [term.comma, 1]
  if (char === '[') {
    const record = read(cursor, recordStart)
    if (record) return [term.openRecord, record.length]
    // `not` fits only where an expression can start. Elsewhere this is an argument, and `[ab]*.txt` is a
    // glob.
    return !fits(term.kwNot) && read(cursor, globInBrackets) ? undefined : [term.openList, 1]
  }
  const path = last.to === at && fits(term.FieldPath) && read(cursor, fieldPath)
  return path ? [term.FieldPath, path.length] : undefined
}

/**
 * `end`, `else`, `elsif` or `catch`. If it belongs to an outer construct, the inner one first gets an implied
 * `end`.
 */
function closer(cursor: Cursor): Scanned {
  const { source, at, frame, last, fits } = cursor
  const word = read(cursor, keyword)
  const kind = CLOSERS.get(word)
  if (!kind || last.term === term.NamedArgPrefix) return undefined
  const owner = waitingFor(frame, word)
  // `break` fits only at the start of a statement. There a stray keyword is an error, and elsewhere it is a
  // word.
  if (!owner) return fits(term.kwBreak) ? [kind, word.length] : undefined
  if (!fits(owner === frame ? kind : term.impliedEnd)) return undefined
  const leaves = owner !== frame || (kind === term.kwEnd && goesWithoutEnd(source, at, frame))
  return leaves ? [term.impliedEnd, 0] : [kind, word.length]
}

function namedArgument(cursor: Cursor): Scanned {
  if (!cursor.fits(term.NamedArgPrefix)) return undefined
  const { length } = read(cursor, cursor.frame.kind === 'record' ? recordKey : argumentName)
  if (!length) return undefined
  const hasValue = /[^\s|;)\]]/.test(cursor.source[cursor.at + length] ?? ' ')
  return [hasValue ? term.NamedArgPrefix : term.emptyArgPrefix, length]
}

function literalOrWord(text: string): Scanned {
  if (!text) return undefined
  if (isNumber(text)) return [term.Number, text.length]
  return [LITERALS.get(text) ?? (isIdentifier(text) ? term.Identifier : term.Word), text.length]
}

function bareRun({ source, at, frame }: Cursor): string {
  const surroundings = {
    inList: frame.kind === 'list' || frame.kind === 'record',
    inHeader: frame.kind === 'header',
  }
  return source.slice(at, wordEnd(source, at, surroundings))
}

/**
 * A newer command parses as any unknown name does, which is a call if it has arguments. It needs to be a
 * `Command` only to take a condition, or a sign as its argument, as in `du /`.
 */
function parsesAsCommand({ source, at, frame, last, names }: Cursor, name: string): boolean {
  if (!names.isNewerCommand?.(name)) return names.commands.has(name)
  if (last.term === term.pipe) return true
  return !runsLater(frame) && Boolean(match(/[ \t]+[-+*/%<>]/y, source, at + name.length))
}

/** Classifies the first name in a pipe stage: a command, a prefix of one, or neither. */
function head(cursor: Cursor, name: string): Scanned {
  const { source, at, frame, names } = cursor
  const after = at + name.length
  const isOperand =
    match(/[ \t]*=/y, source, after) ||
    (frame.inCondition && (match(spacedOperator, source, after) || match(wordOperatorAhead, source, after)))
  if (isOperand || isVariable(cursor, name, at)) return undefined
  if (parsesAsCommand(cursor, name))
    return [names.takesCondition(name) ? term.conditionCommand : term.Command, name.length]
  if (LITERALS.has(name) || !isIdentifier(name)) return undefined
  for (const command of names.commands)
    if (command.startsWith(name)) return [term.CommandPartial, name.length]
  return undefined
}

/**
 * Unquoted text where an expression is expected. There it may be a keyword, or hold operators, as in `n*2`.
 */
function operand(cursor: Cursor): Scanned {
  const { source, at, frame, last, fits } = cursor
  const word = read(cursor, keyword)
  if (CONSTRUCTS.has(word)) return [CONSTRUCTS.get(word)!, word.length]

  const first = operandAt(source, at)
  const midComputation = last.to === at && [term.plus, term.times, term.negate].includes(last.term)
  if (midComputation && first && !/\d/.test(source[at + first.length] ?? '')) return literalOrWord(first)

  const run = bareRun(cursor)
  if (fits(term.kwBreak) && first && match(assignment, source, at + first.length)) return literalOrWord(first)
  const command = fits(term.Command) && head(cursor, run)
  if (command) return command

  // In a condition any name may be a column, except where a value to compare with is expected.
  const anyName = frame.inCondition && last.term !== term.compare
  const isKnown = (name: string): boolean => anyName || isVariable(cursor, name, at)
  if (run === first || isNumber(run) || !isComputation(run, isKnown)) return literalOrWord(run)
  if (source[at] !== '-') return literalOrWord(first || run)
  return !operandAt(source, at + 1) || isKnown(operandAt(source, at + 1).split('.')[0]!) || /\d/.test(run[1]!)
    ? [term.negate, 1]
    : literalOrWord(run)
}

/** Whether `$name` only starts a word, as in `$dir/a.txt`, and is not an operand, as in `$a/2`. */
function startsWord(cursor: Cursor, name: string, run: string): boolean {
  if (run.length <= name.length || `(${QUOTES}`.includes(run[name.length]!)) return false
  if (!cursor.fits(term.kwNot)) return true
  const isKnown = (other: string): boolean =>
    Boolean(cursor.frame.inCondition) || run.includes(`$${other}`) || isVariable(cursor, other, cursor.at)
  return !/^(?:[+%<>=!]|\*(?!\.\D))/.test(run.slice(name.length)) && !isComputation(run, isKnown)
}

function value(cursor: Cursor): Scanned {
  if (read(cursor, functionStart)) return [term.kwFn, 2]
  const pattern = read(cursor, regex)
  if (pattern) return [term.Regex, pattern.length]
  const name = read(cursor, variable)
  const run = name && bareRun(cursor)
  if (name) return startsWord(cursor, name, run) ? [term.Word, run.length] : [term.Variable, name.length]
  if (!cursor.fits(term.kwNot)) return literalOrWord(bareRun(cursor))
  if (read(cursor, keyword) === 'fn') return [term.kwFn, 2]
  return operand(cursor)
}

function nextToken(cursor: Cursor): Scanned {
  const { source, at, frame, last } = cursor
  if (last.term === term.dollar && source[at] === '(') return [term.openParen, 1]
  if (frame.kind === 'string') return stringToken(source, at, source[frame.from]!)
  const found = layout(cursor)
  if (found || at >= source.length) return found
  const key = frame.kind === 'record' ? namedArgument(cursor) : undefined
  return (
    key ?? punctuation(cursor) ?? closer(cursor) ?? operator(cursor) ?? namedArgument(cursor) ?? value(cursor)
  )
}

export const tokenizer = new ExternalTokenizer(
  (input, stack) => {
    const { source, names, frame, last }: ParseContext = stack.context
    const found = nextToken({
      source,
      names,
      frame,
      last,
      at: input.pos,
      fits: (kind) => stack.canShift(kind),
    })
    if (found) input.acceptToken(found[0], found[1])
  },
  { contextual: true },
)

// Patterns for unquoted text (a "bare run"): names, numbers and words. None depends on the parser's state.

const EMOJI = String.raw`\p{Extended_Pictographic}\p{Emoji_Modifier}\p{Regional_Indicator}`
const NAME_PART = String.raw`\p{Ll}\p{M}${EMOJI}\u200d0-9`
export const NAME = String.raw`[\p{Ll}${EMOJI}](?:[${NAME_PART}\-]*[${NAME_PART}])?`
export const FIELDS = String.raw`(?:\.[\p{L}\p{N}_](?:[\p{L}\p{M}\p{N}_\-]*[\p{L}\p{M}\p{N}_])?)`
const NUMBER = String.raw`(?:(?:0|[1-9]\d*)(?:\.\d+)?|\.\d+)(?:e[+\-]?\d+)?`

export const KEYWORDS: readonly string[] =
  'and or not fn if elsif else end for in while try catch break return throw true false nil null'.split(' ')

const identifier = new RegExp(`^${NAME}$`, 'u')
const fieldPath = new RegExp(`^(${NAME})((?:\\.[^.\\s/*]+)+)$`, 'u')
const number = new RegExp(`^-?${NUMBER}$`)

export const isIdentifier = (text: string): boolean => identifier.test(text)

export const isNumber = (text: string): boolean =>
  number.test(text) && (/^-?\d+$/.test(text) || Number.isFinite(Number(text)))

/** Splits `row.tags.0` into a variable's name and the fields after it. */
export function splitFields(text: string): { name: string; fields: string[] } | undefined {
  const found = fieldPath.exec(text)
  return found ? { name: found[1]!, fields: found[2]!.slice(1).split('.') } : undefined
}

/** What a sticky pattern matches at a position, or '' if it does not. */
export function match(pattern: RegExp, source: string, at: number): string {
  pattern.lastIndex = at
  return pattern.exec(source)?.[0] ?? ''
}

/** The last run that was skipped. Each of its line breaks asks again, which would be quadratic. */
let skipped = { source: '', from: 0, to: 0 }

/** Where the code goes on after any spaces, line breaks and comments. `from` must not be inside a comment. */
export function pastBlanks(source: string, from: number): number {
  if (from >= skipped.from && from < skipped.to && source === skipped.source) return skipped.to
  let to = from + match(/\s*/y, source, from).length
  while (source[to] === '#') to += match(/[^\n]*\s*/y, source, to).length
  skipped = { source, from, to }
  return to
}

export const QUOTES = `'"‘’“”`

const letter = /[\p{L}\p{N}]/u

/** The apostrophe in `don't` neither opens nor closes a string. */
export const isApostrophe = (source: string, at: number): boolean =>
  `'’`.includes(source[at]!) && letter.test(source[at - 1] ?? '') && /\p{L}/u.test(source[at + 1] ?? '')

export type Surroundings = { inList: boolean; inHeader: boolean }

const plainRun = /[^\s|;()[\],:'"‘’“”]+/y
const bracketed = /\([^\s|;()]{0,200}\)|\[[^\s|;[\]]{0,200}\]/y
const colonInside = /:(?:\/\/|[^\s|;'"]{0,200}:(?!\S))/y

/** Longer than anyone writes inside a word. The cap keeps parsing fast where parentheses are left open. */
const MAX_SUBSTITUTION = 2000
const parenthesesAndStrings = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[()\n]/g

/** The `$(…)` that starts here and closes on this line, or '' if there is none. */
export function substitutionAt(source: string, at: number): string {
  if (!source.startsWith('$(', at)) return ''
  const text = source.slice(at, at + MAX_SUBSTITUTION)
  let depth = 0
  for (const { 0: mark, index } of text.matchAll(parenthesesAndStrings)) {
    if (mark === '\n') break
    if (mark === '(') depth++
    else if (mark === ')' && --depth === 0) return text.slice(0, index + 1)
  }
  return ''
}

/** Where the bare run that starts at `from` ends. */
export function wordEnd(source: string, from: number, { inList, inHeader }: Surroundings): number {
  let at = from
  for (;;) {
    at += match(plainRun, source, at).length
    const char = source[at]
    if (char === undefined) return at
    const pair = (at > from && substitutionAt(source, at - 1).slice(1)) || match(bracketed, source, at)
    if (pair) at += pair.length
    else if (char === ',' && !inList) at++
    else if (char === ':' && (!inHeader || match(colonInside, source, at))) at++
    else if (at > from && isApostrophe(source, at)) at++
    else return at
  }
}

const OPERAND = String.raw`${NUMBER}|[\p{L}_${EMOJI}$](?:[\p{L}_${NAME_PART}\-]*[\p{L}_${NAME_PART}])?${FIELDS}*`
const operand = new RegExp(OPERAND, 'uy')
const date = /^(?:\d{4}([-/])\d\d?\1\d\d?|\d\d?([-/])\d\d?\2\d{4})$/

export const operandAt = (source: string, at: number): string => match(operand, source, at)

/**
 * Whether a run such as `2+3`, `n/2` or `age>18` is a computation, and not a word such as `src/lib`.
 * Paths and file names are full of `/` and `-`, so those count only between numbers and known names.
 */
export function isComputation(run: string, isKnown: (name: string) => boolean): boolean {
  if (date.test(run)) return false
  let allKnown = true
  let pathLike = false
  for (let at = 0; ; at++) {
    if (run[at] === '-') at++
    const text = operandAt(run, at)
    if (!text) return at > 0 && allKnown && (at === run.length || run[at] === '(')
    allKnown &&= isNumber(text) || isKnown(text.replace(/^\$|\..*/g, ''))
    at += text.length
    if (at === run.length || match(/[<>=]|!=/y, run, at)) return allKnown || !pathLike
    if (!'+-*/%'.includes(run[at]!)) return false
    pathLike ||= '-/'.includes(run[at]!)
  }
}

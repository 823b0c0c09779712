import * as term from './generated/parser.terms'
import { FIELDS, isApostrophe, match, NAME } from './words'

/** A token's type and length, or undefined if the rule does not match here. */
export type Scanned = readonly [term: number, length: number] | undefined

// The quotes that can close each opening quote. A phone's keyboard may curl only one of a pair, or curl it
// the wrong way.
const CLOSERS: Record<string, string> = { "'": "'", '"': '"', '‘': "’‘'", '’': "’‘'", '“': '”“"', '”': '”“"' }

export const variable = new RegExp(`\\$${NAME}${FIELDS}*`, 'uy')
const escaped = /\\[$ntr\\'"‘’“”]/y

function special(source: string, at: number, quote: string): Scanned {
  const char = source[at]!
  if (CLOSERS[quote]?.includes(char)) {
    return quote !== "'" && isApostrophe(source, at) ? undefined : [term.closeQuote, 1]
  }
  if (char === '\\') return match(escaped, source, at) ? [term.StringEscape, 2] : undefined
  if (char !== '$' || !"'‘’".includes(quote)) return undefined
  if (source[at + 1] === '(') return [term.dollar, 1]
  const name = match(variable, source, at)
  return name ? [term.Variable, name.length] : undefined
}

/** The next token inside a string that `quote` opened. */
export function stringToken(source: string, from: number, quote: string): Scanned {
  for (let at = from; at < source.length; at++) {
    const found = special(source, at, quote)
    if (found) return at === from ? found : [term.StringFragment, at - from]
  }
  return from < source.length ? [term.StringFragment, source.length - from] : undefined
}

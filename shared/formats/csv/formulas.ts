import { spellingOf } from '../../values/number-spelling'

// A spreadsheet runs a cell that starts like this as a formula, unless an apostrophe comes first.
const FORMULA = /^'*[=+\-@\t\r]/

/** A negative amount is no formula, and must stay a number there. */
export const guard = (text: string): string =>
  FORMULA.test(text) && !(text[0] === '-' && spellingOf(text)) ? `'${text}` : text

export const unguard = (text: string): string =>
  text[0] === "'" && FORMULA.test(text) ? text.slice(1) : text

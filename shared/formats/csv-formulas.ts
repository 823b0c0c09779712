// A spreadsheet runs a cell that starts like this as a formula, unless an apostrophe comes first.
const FORMULA = /^'*[=+\-@\t\r]/
export const guard = (text: string): string => (FORMULA.test(text) ? `'${text}` : text)
export const unguard = (text: string): string =>
  text[0] === "'" && FORMULA.test(text) ? text.slice(1) : text

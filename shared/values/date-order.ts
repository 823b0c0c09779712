// Text such as 01/02/2026 has no right order until someone says which part is the month.
// The spelling is the mark, so it holds through any pipe, variable or restart.

import { Problem } from '../base/problem'

const YEAR_LAST =
  /^(?:[0-2]?\d|3[01])(?:([-./])(?:[0-2]?\d|3[01])\1(?:1[89]|2[01])\d\d|\/(?:[0-2]?\d|3[01])\/\d\d)(?:$|,? \d\d?:\d\d)/

/** Throws if the value is a date whose text order is not its order in time. Call it on whatever is to be ordered. */
export function checkOrderable(value: unknown): void {
  // The second or third character is punctuation, which rules out nearly all text at once.
  if (typeof value !== 'string' || !(value.charCodeAt(1) < 48 || value.charCodeAt(2) < 48)) return
  if (!YEAR_LAST.test(value)) return
  throw new Problem(
    `Cannot put dates such as ${value} in order without knowing whether the day or the month comes first`,
    'Add dates=dmy or dates=mdy to open or from. Write a date of your own as 2026-01-31.',
  )
}

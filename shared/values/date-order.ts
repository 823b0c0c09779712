// Text such as 01/02/2026 has no right order until someone says which part is the month.
// The spelling is the mark, so it holds through any pipe, variable or restart.

import { Problem } from '../base/problem'
import { isInstant } from './dates'
import type { Value } from './value'

const YEAR_LAST =
  /^(?:[0-2]?\d|3[01])(?:([-./])(?:[0-2]?\d|3[01])\1(?:1[89]|2[01])\d\d|\/(?:[0-2]?\d|3[01])\/\d\d)(?:$|,? \d\d?:\d\d)/

const NAMED_MONTH =
  /^(?:\d\d?[- ])?(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|(?:sept?|oct|nov|dec)(?:[eo]mber|ober)?)[- ](?:\d\d?, )?(?:19|20)\d\d$/i

/** Throws if the value is a date whose text order is not its order in time. Call it on whatever is to be ordered. */
export function checkOrderable(value: unknown): void {
  if (typeof value !== 'string') return
  // Each form has punctuation at a known place, which rules out nearly all text at once.
  if (value.charCodeAt(value.length - 5) < 48 && NAMED_MONTH.test(value))
    throw new Problem(
      `Dates such as ${value} would be put in the order of the alphabet`,
      'Make them ISO dates first, with date: … | set month fn r: date r.month end',
    )
  if (!(value.charCodeAt(1) < 48 || value.charCodeAt(2) < 48)) return
  if (!YEAR_LAST.test(value)) return
  throw new Problem(
    `Cannot put dates such as ${value} in order without knowing whether the day or the month comes first`,
    'Add dates=dmy or dates=mdy to open or from. Write a date of your own as 2026-01-31.',
  )
}

/** The keys to sort by. Times that name their zone become numbers, since daylight saving disorders them as text. */
export function orderable(keys: Value[]): Value[] {
  keys.forEach(checkOrderable)
  const areInstants = keys.every((key) => key === null || (typeof key === 'string' && isInstant(key)))
  return areInstants ? keys.map((key) => key && Date.parse(key as string)) : keys
}

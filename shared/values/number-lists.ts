// Reads a pipe of texts as numbers, as one column: with one decimal mark and one currency.

import { Problem } from '../base/problem'
import {
  type DecimalMark,
  isMissing,
  markOf,
  markShownBy,
  needsMark,
  numberOf,
  spellingOf,
} from './number-spelling'
import { describe, shorten } from './print'
import { Stream } from './stream'
import { type Input, itemsOf } from './text'
import { andThen, type Eventually, isNumeric, isRow, numberFrom, type Value } from './value'

/** How far ahead to look for an item that shows the decimal mark, so that an endless pipe still flows. */
const MAX_LOOKAHEAD = 100_000

export function readNumbers(input: Input, decimal?: DecimalMark): Input {
  let mark = decimal
  let currency = ''

  function read(item: Value): Value {
    if (item === null || isNumeric(item)) return item
    if (typeof item !== 'string')
      throw new Problem(
        `Expected text, but got ${describe(item)}`,
        isRow(item) ? 'Pick a column first, with get.' : undefined,
      )
    if (/^\d+$/.test(item)) return numberFrom(item)
    if (isMissing(item)) return null
    const spelling = spellingOf(item)
    const own = spelling && markOf(spelling)
    mark ??= own
    const number = spelling && numberOf(spelling, decimal ?? own ?? mark ?? '.')
    if (!spelling || number === undefined) throw new Problem(`"${shorten(item.trim(), 40)}" is not a number`)
    const unit = spelling.unit === '%' ? '' : spelling.unit
    currency ||= unit
    if (unit && unit !== currency)
      throw new Problem(
        `These amounts are in both ${currency} and ${unit}`,
        'Keep one currency with where, or remove the symbols with replace.',
      )
    return number
  }

  if (!(input instanceof Stream || Array.isArray(input))) return read(input)
  let source = itemsOf(input)
  let hasLooked = source.live

  function next(item: Value | undefined): Eventually<Value | undefined> {
    if (item === undefined) return undefined
    const spelling = !mark && !hasLooked && typeof item === 'string' && spellingOf(item)
    if (!spelling || !needsMark(spelling)) return read(item)
    hasLooked = true
    let looked = 0
    return source
      .peek((later) => markShownBy(later) !== undefined || ++looked >= MAX_LOOKAHEAD)
      .then(([seen, whole]) => {
        source = whole
        mark = markShownBy(seen.at(-1))
        return read(item)
      })
  }
  return new Stream(() => andThen(source.pull(), next), source.close, source.live)
}

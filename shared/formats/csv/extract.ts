// The hot loops of reading CSV: a column's cells as numbers or as strings, straight from the offsets.

import type { DecimalMark } from '../../values/number-spelling'
import type { Value } from '../../values/value'
import type { Grid } from './grid'

const [QUOTE, COMMA, MINUS, POINT, ZERO] = [34, 44, 45, 46, 48]
/** Up to this many digits are exact in a double, so dividing by a power of ten rounds as parsing would. */
const EXACT_DIGITS = 15
const POWERS = Array.from({ length: EXACT_DIGITS + 1 }, (_, exponent) => Number(`1e${exponent}`))

/** A column in which every cell is empty or a plain number such as -4.50. Undefined for any other. */
export function plainNumbers(
  grid: Grid,
  body: Int32Array,
  column: number,
): { values: Value[]; mark?: DecimalMark } | undefined {
  const { source, starts, rows } = grid
  const values: Value[] = []
  let mark = 0
  let isClear = false
  let isFilled = false
  let mayBeVersions = true
  let hasRoundMinor = false
  for (let i = 0; i < body.length; i++) {
    const place = rows[body[i]!]! + column
    let at = starts[place]!
    const end = place + 1 < rows[body[i]! + 1]! ? starts[place + 1]! - 1 : at
    if (at === end) {
      values.push(null)
      continue
    }
    const sign = source.charCodeAt(at) === MINUS ? -1 : 1
    if (sign < 0) at++
    const first = at
    let digits = 0
    let point = end
    for (; at < end; at++) {
      const code = source.charCodeAt(at)
      if (code >= ZERO && code <= ZERO + 9) digits = digits * 10 + (code - ZERO)
      else if (point === end && (code === mark || (mark === 0 && (code === POINT || code === COMMA)))) {
        point = at
        mark = code
      } else return undefined
    }
    const hasZero = source.charCodeAt(first) === ZERO
    if (point === first || point === end - 1 || end - first > EXACT_DIGITS || (hasZero && point - first > 1))
      return undefined
    isFilled = true
    if (point === end) values.push(sign * digits || 0)
    else {
      // In 1.200, the point may mark thousands.
      isClear ||= end - point !== 4 || point - first > 3 || hasZero
      if (mayBeVersions && end - point > 2) {
        const tens = source.charCodeAt(point + 1) - ZERO
        mayBeVersions = end - point === 3 && tens > 0 && tens < 5
        hasRoundMinor ||= source.charCodeAt(end - 1) === ZERO
      }
      values.push((sign * digits) / POWERS[end - point - 1]! || 0)
    }
  }
  if (!isFilled || (mark !== 0 && !isClear) || (mayBeVersions && hasRoundMinor)) return undefined
  return { values, mark: mark === 0 ? undefined : mark === POINT ? '.' : ',' }
}

/** Short texts tend to repeat, and sharing one string among them saves memory and the work of comparing. */
const SHARED_LENGTH = 24
const SHARED_SLOTS = 1 << 13

/** A column's cells as text. A row that is too short to have one gives nil. */
export function cellTexts(grid: Grid, body: Int32Array, column: number): (string | null)[] {
  const { source, starts, rows } = grid
  const { isPadded } = grid.dialect
  const texts = new Array<string | null>(body.length)
  const slots = body.length > 1000 ? SHARED_SLOTS : 1
  const shared = new Array<string>(slots).fill('')
  for (let i = 0; i < body.length; i++) {
    const row = body[i]!
    const place = rows[row]! + column
    if (place + 1 >= rows[row + 1]!) {
      texts[i] = null
      continue
    }
    const from = starts[place]!
    const length = starts[place + 1]! - 1 - from
    if (length === 0) texts[i] = ''
    else if (isPadded || length > SHARED_LENGTH || source.charCodeAt(from) === QUOTE)
      texts[i] = grid.text(row, column)
    else {
      let hash = 0
      for (let at = 0; at < length; at++) hash = (Math.imul(hash, 31) + source.charCodeAt(from + at)) | 0
      const slot = (Math.imul(hash, 0x9e3779b1) >>> 19) & (slots - 1)
      let text = shared[slot]!
      let same = text.length === length ? 0 : -1
      while (same >= 0 && same < length)
        same = text.charCodeAt(same) === source.charCodeAt(from + same) ? same + 1 : -1
      if (same < 0) text = shared[slot] = source.slice(from, from + length)
      texts[i] = text
    }
  }
  return texts
}

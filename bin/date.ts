// Give a date as ISO 8601 text, in your time zone. With no text, it is now.
// Subtract two dates for the seconds between them. A format is made of YYYY, YY, MMMM, MMM, MM, M, DD, D,
// dddd, ddd, HH, H, hh, h, mm, ss, A (AM or PM), Z (offset), Q (quarter), GGGG and WW (ISO week), X (Unix time)
// and [plain text], or of the % codes of Unix.

import { formatDate, isoOf, readDate, shift } from '@/dates'
import { Problem } from '@/problem'
import type { ShapeDetails, Value } from '@/shared/types'
import { toText } from '@/values'

export const shape: ShapeDetails = {
  params: {
    text: { description: 'a date or a list of them, today, tomorrow, yesterday, or Unix time' },
    add: { description: 'such as 90s, 1h30m, -3d, 2w, 1mo or 1y' },
    dates: { description: 'whether the day or the month comes first in 01/02/2026' },
  },
  examples: [
    { code: 'date' },
    { code: 'date 2026-01-31 add=1mo', value: '2026-02-28' },
    { code: "date '5 Jan 2026' format='dddd D MMMM'", value: 'Monday 5 January' },
    { code: '((date 2026-12-24) - (date 2026-12-20)) / 1d', value: 4 },
  ],
}

export default function (
  text: Value = 'now',
  add?: number | string,
  format?: string,
  dates?: 'dmy' | 'mdy',
): Value {
  // Whoever adds 3 to a day does not mean seconds.
  if (
    typeof add === 'number' &&
    add % 3600 !== 0 &&
    typeof text === 'string' &&
    /^(?:\d{4}-\d\d-\d\d|today)$/.test(text)
  )
    throw new Problem(`Cannot add ${add} to a day`, `Give it a unit, as in ${add}d.`)
  const one = (item: Value): Value => {
    if (item === null || item === '') return null
    const given = readDate(toText(item), dates)
    const moment = add === undefined ? given : shift(given, typeof add === 'string' ? add : Number(add))
    return format === undefined ? isoOf(moment) : formatDate(moment, format)
  }
  return Array.isArray(text) ? text.map(one) : one(text)
}

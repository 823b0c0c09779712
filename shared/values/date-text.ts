// Reads one date as people and logs write it, and writes one by a pattern.

import { Problem } from '../base/problem'
import { isDate, type Moment, momentOf, withTime } from './dates'

const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
)
const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ')
const DAYS_AWAY = new Map(Object.entries({ yesterday: -1, today: 0, tomorrow: 1 }))
const TIME =
  /(?:T|:|,? +)(\d\d?):(\d\d)(:\d\d(?:[.,]\d+)?)? ?([ap]m)? ?(Z|UTC|GMT|CES?T|[EMP][SD]T|CDT|[-+]\d\d(?::?\d\d)?)?$/i
/** Hours from UTC. */
const ZONES: Record<string, number> = {
  CET: 1,
  CEST: 2,
  EST: -5,
  EDT: -4,
  CDT: -5,
  MST: -7,
  MDT: -6,
  PST: -8,
  PDT: -7,
}
/** Unix's `date` and git put the year after the time. */
const YEAR_AFTER_TIME = /^(.*\d) (\d\d:\d\d:\d\d(?: [A-Z]{3,4})?) (\d{4})( [-+]\d{4})?$/

const pad = (number: number | string, width = 2): string => String(number).padStart(width, '0')

type Order = 'dmy' | 'mdy'

/** The year, month and day. */
function dayParts(text: string, order?: Order): (string | number)[] | undefined {
  const compact = /^(\d{4})(\d\d)(\d\d)$/.exec(text)
  if (compact) return compact.slice(1)
  const parts = text
    .replace(/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +|(?<=\d)(?:st|nd|rd|th)\b/gi, '')
    .split(/[-/., ]+/)
  const [a = '', b = '', c = '1'] = parts
  const month = (name: string): number =>
    name.length < 3 ? 0 : MONTHS.findIndex((full) => full.toLowerCase().startsWith(name.toLowerCase())) + 1
  if (parts.length > 3) return undefined
  if (/^\d{4}$/.test(a)) return parts.length > 1 ? [a, month(b) || b, c] : undefined
  if (parts.length === 2 && /^\d{4}$/.test(b)) return [b, month(a) || a, 1]
  if (month(a) || month(b)) return month(a) ? [c, month(a), b] : [c, month(b), a]
  if (!/^\d\d? \d\d? \d{4}$/.test(parts.join(' '))) return undefined
  const known =
    order ?? (Number(a) > 12 || Number(a) === Number(b) ? 'dmy' : Number(b) > 12 ? 'mdy' : undefined)
  if (!known)
    throw new Problem(
      `In ${text}, either the day or the month could come first`,
      'Add dates=dmy or dates=mdy.',
    )
  return known === 'dmy' ? [c, b, a] : [c, a, b]
}

/** Whether text such as 16/01/2026 or 16 Jan 2026 is this ISO day. Throws if that depends on the order meant. */
export function spellsDay(text: string, day: string): boolean {
  if (!/^\w+[-/. ]+\w+[-/., ]+\d+$/.test(text)) return false
  const full = text.replace(/^(\d\d?\W\w+\W)(\d\d)$/, `$1${day.slice(0, 2)}$2`)
  const [dayFirst, monthFirst] = (['dmy', 'mdy'] as const).map((order) => {
    const [year, month = '', date = ''] = dayParts(full, order) ?? []
    return Number(month) <= 12 ? `${year}-${pad(month)}-${pad(date)}` : undefined
  })
  // No country writes the month first with points.
  if (!dayFirst || !monthFirst || dayFirst === monthFirst || text.includes('.'))
    return day === (dayFirst ?? monthFirst)
  if (day !== dayFirst && day !== monthFirst) return false
  throw new Problem(
    `In ${text}, either the day or the month could come first`,
    `Write it as ${dayFirst} or ${monthFirst}.`,
  )
}

function timePart([, hour, minute, seconds = '', half, zone = '']: RegExpExecArray): string {
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour!
  const named = ZONES[zone.toUpperCase()]
  const offset = named ? `${named < 0 ? '-' : '+'}${pad(Math.abs(named))}` : zone.replace(/^[a-z]+/i, 'Z')
  return `T${pad(hours)}:${minute}${seconds.replace(',', '.')}${offset}${offset.length === 3 ? ':00' : ''}`
}

function spelledIso(given: string, order?: Order): string | undefined {
  if (given.length >= 100) return undefined
  const text = given.replace(YEAR_AFTER_TIME, '$1 $3 $2$4')
  const time = TIME.exec(text)
  const [year, month = '', day = ''] = dayParts(text.slice(0, time?.index), order) ?? []
  const iso = `${year}-${pad(month)}-${pad(day)}${time ? timePart(time) : ''}`
  return isDate(iso) && Number(month) >= 1 && Number(month) <= 12 && Number(day) <= 31 ? iso : undefined
}

/** Has the year first or a month's name, or is 12/2025. In 2026.1 or 20260105, the digits may mean anything. */
const CLEAR_DATE =
  /^(?:[12]\d{3}[-/]\d|[12]\d{3}\.\d\d?\.\d\d? |\d\d?\/[12]\d{3}$|(?:[a-z]{3,9},? +)?(?:\d\d?(?:st|nd|rd|th)?[-/ ])?(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*[-/. ].*\d{4})/i

/** ISO text for a date whose spelling leaves no doubt, such as 5 Jan 2026. A month gives its first day. */
export const isoIn = (text: string): string | undefined =>
  isDate(text) ? text : CLEAR_DATE.test(text) ? spelledIso(text, 'dmy') : undefined

/** The day or the month that text in a condition names, such as 2026-01-31, 2026-01 or today, as ISO text. */
export function periodIn(text: string): string | undefined {
  if (DAYS_AWAY.has(text)) return readDate(text).toString()
  const iso = isoIn(text)
  if (iso?.length !== 10) return undefined
  return text.split(/[-/., ]+/).length === 2 ? iso.slice(0, 7) : iso
}

/** Reads a date. Nine or ten digits are Unix time in seconds, and twelve or thirteen in milliseconds. */
export function readDate(given: string, order?: Order): Moment {
  const text = given.trim()
  if (isDate(text)) return momentOf(text)
  if (text === 'now') return Temporal.Now.zonedDateTimeISO()
  if (DAYS_AWAY.has(text)) return Temporal.Now.plainDateISO().add({ days: DAYS_AWAY.get(text) })
  if (/^(?:\d{9,10}(?:\.\d+)?|\d{12,13})$/.test(text))
    return momentOf(new Date(Number(text) * (Number(text) < 1e10 ? 1000 : 1)).toISOString())

  const iso = spelledIso(text, order)
  if (iso) return momentOf(iso)
  throw new Problem(
    `"${text.slice(0, 40)}" is not a date`,
    "Write it as 2026-01-31, '2026-01-31 18:30' or '31 Jan 2026'.",
  )
}

/** Each field's spellings in a pattern, the second being that of Unix's `date`. */
const FIELDS: [spellings: string, write: (at: Temporal.ZonedDateTime) => string | number][] = [
  ['YYYY %Y yyyy', (at) => pad(at.year, 4)],
  ['YY %y yy', (at) => pad(at.year % 100)],
  ['MMMM %B', (at) => MONTHS[at.month - 1]!],
  ['MMM %b', (at) => MONTHS[at.month - 1]!.slice(0, 3)],
  ['MM %m', (at) => pad(at.month)],
  ['M', (at) => at.month],
  ['dddd %A', (at) => WEEKDAYS[at.dayOfWeek - 1]!],
  ['ddd %a', (at) => WEEKDAYS[at.dayOfWeek - 1]!.slice(0, 3)],
  ['DD %d dd', (at) => pad(at.day)],
  ['D', (at) => at.day],
  ['HH %H', (at) => pad(at.hour)],
  ['H', (at) => at.hour],
  ['hh %I', (at) => pad(at.hour % 12 || 12)],
  ['h', (at) => at.hour % 12 || 12],
  ['mm %M', (at) => pad(at.minute)],
  ['ss %S', (at) => pad(at.second)],
  ['A %p', (at) => (at.hour < 12 ? 'AM' : 'PM')],
  ['Z %z', (at) => at.offset],
  ['Q', (at) => Math.ceil(at.month / 3)],
  ['GGGG %G', (at) => at.yearOfWeek!],
  ['WW %V', (at) => pad(at.weekOfYear!)],
  ['X %s', (at) => Math.floor(at.epochMilliseconds / 1000)],
  ['%F', (at) => at.toPlainDate().toString()],
  ['%T', (at) => at.toPlainTime().toString({ smallestUnit: 'second' })],
]
const WRITERS = new Map(
  FIELDS.flatMap(([spellings, write]) => spellings.split(' ').map((one) => [one, write])),
)
const TOKEN = new RegExp(String.raw`\[([^\]]*)\]|${[...WRITERS.keys()].join('|')}`, 'g')

/** Writes a date by a pattern such as `YYYY-MM-DD`. Text in square brackets is kept as it is. */
export function formatDate(moment: Moment, pattern: string): string {
  const fields = pattern.replace(/\[[^\]]*\]/g, '')
  if (/yy/i.test(fields) && fields.includes('mm') && !/[HhM%]/.test(fields))
    throw new Problem('In a format, mm is the minutes', 'For the month, write MM.')
  const at = withTime(moment)
  return pattern.replace(/%[a-z]/i.test(pattern) ? /%[a-z]/gi : TOKEN, (token) => {
    if (token[0] === '[') return token.slice(1, -1)
    const write = WRITERS.get(token)
    if (!write) throw new Problem(`A date's format has no ${token}`, 'See help date.')
    return String(write(at))
  })
}

// Dates as tables spell them, to ISO text and back.

import { Problem } from '../../base/problem'
import { isMissing } from '../../values/number-spelling'
import type { DateOrder } from '../format'

const MONTHS = [
  'January|januar|janvier|janv|enero|ene|januari|gennaio|gen',
  'February|februar|février|févr|febrero|februari|febbraio',
  'March|märz|mär|mrz|mars|marzo|maart|mrt',
  'April|avril|avr|abril|abr|aprile',
  'May|mai|mayo|mei|maj|maggio|mag',
  'June|juni|juin|junio|giugno|giu',
  'July|juli|juillet|juil|julio|luglio|lug',
  'August|août|agosto|ago|augustus',
  'September|sept|septembre|septiembre|settembre|set',
  'October|oktober|okt|octobre|octubre|ottobre|ott',
  'November|novembre|noviembre',
  'December|dezember|dez|décembre|déc|diciembre|dic|dicembre',
].map((names) => names.split('|'))
const MONTH_NUMBERS = new Map(
  MONTHS.flatMap((names, i) =>
    [...names, names[0]!.slice(0, 3)].map((name) => [name.toLowerCase(), i + 1] as const),
  ),
)

const DATE =
  /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(\d{1,4}|\p{L}{3,10})(?:st|nd|rd|th)?([-/ ]|\. ?)(\d\d?|\p{L}{3,10})(?:st|nd|rd|th)?(?:[-/ ]|\. ?|, ?)(\d{4}|\d\d?)(?:(?:T|,? +)(\d\d?):(\d\d)(:\d\d(?:\.\d+)?)?(?: ?([ap]m))?(?: ?(Z|UTC|GMT|[-+]\d\d:?\d\d))?)?$/diu
const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(:\d\d(?:\.\d+)?)?)?/

/** Which of the pattern's groups hold the year, the month and the day. */
const GROUPS = { dmy: [4, 3, 1], mdy: [4, 1, 3], ymd: [1, 3, 4] } as const
const ORDERS = ['dmy', 'mdy', 'ymd'] as const
/** Two-digit years from this one on are in the 1900s, as in POSIX. */
const PIVOT_YEAR = 69

const two = (part: number | string): string => String(part).padStart(2, '0')

function isoFrom(parts: RegExpExecArray, order: DateOrder, pivot = PIVOT_YEAR): string | undefined {
  const [year = '', month = '', day = ''] = GROUPS[order].map((group) => parts[group]!)
  if (!/^(?:\d\d|[12]\d{3})$/.test(year) || !/^\d\d?$/.test(day)) return undefined
  const y = Number(year) + (year.length > 2 ? 0 : Number(year) < pivot ? 2000 : 1900)
  const m = /^\d\d?$/.test(month) ? Number(month) : (MONTH_NUMBERS.get(month.toLowerCase()) ?? 0)
  if (m < 1 || m > 12 || Number(day) < 1 || Number(day) > new Date(Date.UTC(y, m, 0)).getUTCDate())
    return undefined
  const date = `${y}-${two(m)}-${two(day)}`
  const [hour, minute, second = '', half, zone = ''] = parts.slice(5)
  if (hour === undefined) return date
  const h = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour)
  return `${date}T${two(h)}:${minute}${second}${zone.replace(/UTC|GMT/i, 'Z').replace(/(\d\d)(\d\d)/, '$1:$2')}`
}

export function looksLikeDate(text: string): boolean {
  const parts = text.length < 60 && DATE.exec(text)
  return Boolean(parts) && ORDERS.some((order) => isoFrom(parts as RegExpExecArray, order))
}

/** The ways to read a column as dates, each with the ISO text for every cell. More than one makes it ambiguous. */
export type DateReadings = Map<DateOrder, Map<string, string | null>>

const IS_ABOUT_TIME = /dat[eoua]|day|time|tag\b|fecha|born|birth|when|posted|valuta/i

/** How many of a column's first cells may be words, such as Pending, before a date must come. */
const MAX_LEADING_WORDS = 20

/** A date that shows how the column spells them, unless it has none or they are ISO already. */
function modelOf(name: string, texts: (string | null)[], given?: DateOrder): string | undefined {
  let words = 0
  const first = texts
    .find((text) => text !== null && !isMissing(text) && (/\d/.test(text) || ++words > MAX_LEADING_WORDS))
    ?.trim()
  if (!first || !looksLikeDate(first)) return undefined
  // A look at a few rows spares a long column of ISO dates the rest.
  const step = Math.ceil(texts.length / 100)
  const sample = Array.from({ length: Math.ceil(texts.length / step) }, (_, i) => texts[i * step] ?? '')
  if (sample.every((text) => ISO.test(text) || !/\d/.test(text))) return undefined
  // 1.2.10 may be a version, and 20-11-45 a bank's sort code.
  if (!/^\d\d?[-. ]\d\d?[-. ]\d\d?$/.test(first)) return first
  if (/version|release|code/i.test(name)) return undefined
  const isPadded = sample.every((text) => !/\d/.test(text) || text.trim().length === 8)
  return IS_ABOUT_TIME.test(name) || (isPadded && (given || first.includes('.'))) ? first : undefined
}

/** A few words among the dates stay as they are. */
export function dateReadings(name: string, texts: (string | null)[], given?: DateOrder): DateReadings {
  const readings: DateReadings = new Map()
  const model = modelOf(name, texts, given)
  if (!model) return readings
  const isWord = (text: string | null): boolean => text !== null && !/\d/.test(text) && !isMissing(text)
  if (texts.filter(isWord).length * 2 > texts.length) return readings

  // A year of two digits is taken to come last, unless the person says otherwise.
  for (const order of ORDERS) if (order !== 'ymd' || given === order) readings.set(order, new Map())
  // Nobody is born in the future.
  const pivot = /born|birth|\bdob\b|geburt/i.test(name) ? (new Date().getFullYear() % 100) + 1 : PIVOT_YEAR
  let misfit = ''
  for (const text of new Set(texts)) {
    if (text === null) continue
    const parts = /\d/.test(text) && !isMissing(text) ? DATE.exec(text.trim()) : undefined
    if (parts === null) return new Map()
    for (const [order, dates] of readings) {
      const iso = parts ? isoFrom(parts, ownOrder(parts) ?? order, pivot) : isMissing(text) ? null : text
      if (iso !== undefined) dates.set(text, iso)
      else readings.delete(order)
      if (iso === undefined && order === given) misfit = text
    }
  }
  if (misfit)
    throw new Problem(
      `"${misfit}" in the column ${name} is not a date in the order ${given}`,
      readings.size ? `Try dates=${[...readings.keys()][0]}.` : 'Correct the cell, or leave out dates=.',
    )
  // No country writes the month first with points.
  const sure = given ?? (/^\d+\./.test(model) ? 'dmy' : undefined)
  return sure && readings.has(sure) ? new Map([[sure, readings.get(sure)!]]) : readings
}

/** Whether dates such as 26/01/05 look as if the year came first: that part hardly changes, and the last one does. */
export function mayStartWithYear(texts: Iterable<string>): boolean {
  const [firsts, lasts] = [new Set<string>(), new Set<string>()]
  for (const text of texts) {
    if (!/\d/.test(text)) continue
    const parts = DATE.exec(text.trim())
    if (parts?.[4]?.length !== 2 || ownOrder(parts) || !isoFrom(parts, 'ymd')) return false
    firsts.add(parts[1]!)
    lasts.add(parts[4]!)
  }
  return lasts.size > firsts.size
}

/** The order that a date shows by itself, with a long year in front or with a month's name. */
function ownOrder(parts: RegExpExecArray): DateOrder | undefined {
  if (/^\d{4}$/.test(parts[1]!)) return 'ymd'
  return /\D/.test(parts[1]!) ? 'mdy' : /\D/.test(parts[3]!) ? 'dmy' : undefined
}

/** Spells an ISO date as the model is spelled. `isPadded` says whether the column writes 5 as 05. */
export function spellDate(
  iso: string,
  model: string,
  order: DateOrder,
  isPadded: boolean,
): string | undefined {
  const [whole, year = '', month, day, hour, minute, second] = ISO.exec(iso) ?? []
  const parts = DATE.exec(model.trim())
  if (whole !== iso || !parts) return undefined
  const used = ownOrder(parts) ?? order
  const [y, m, d] = GROUPS[used]
  const pad = (part = ''): string => (isPadded ? part : String(Number(part)))
  const monthName = MONTHS[Number(month) - 1]?.[0]?.slice(0, parts[m]!.length === 3 ? 3 : undefined) ?? ''
  const fields = new Map<number, string>([
    [y, year.slice(-parts[y]!.length)],
    [m, /\d/.test(parts[m]!) ? pad(month) : /\p{Ll}/u.test(parts[m]!) ? monthName : monthName.toUpperCase()],
    [d, pad(day)],
  ])
  const span = (group: number): [number, number] => parts.indices![group]!
  const between = (left: number, right: number): string =>
    parts[0].slice(span(left)[1], span(right)[0]).replace(/^(?:st|nd|rd|th)/, '')
  let text = fields.get(1) + between(1, 3) + fields.get(3) + between(3, 4) + fields.get(4)
  if (hour !== undefined) {
    const clock = parts[8] ? pad(two(Number(hour) % 12 || 12)) : hour
    text += `${parts[5] ? between(4, 5) : ' '}${clock}:${minute}${second ?? ''}${parts[8] ? (Number(hour) < 12 ? ' AM' : ' PM') : ''}`
  }
  const back = DATE.exec(text)
  return back && isoFrom(back, used) === iso ? text : undefined
}

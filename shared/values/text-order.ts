// Text that has an order of its own, which is not the alphabet's: dates, times, versions, sizes and durations.
// The spelling is the mark, so it holds through any pipe, variable or restart.

import { Problem } from '../base/problem'
import { isoIn } from './date-text'
import { isDate, isInstant, millisecondsOf } from './dates'
import { mayMislead, remarkOnAlphabet, remarkOnPair } from './misleading-order'
import { bytesOf, durationParts, secondsOf } from './quantities'
import type { Value } from './value'
import { versionAmong } from './versions'

const YEAR_LAST =
  /^(?:[0-2]?\d|3[01])(?:([-./])(?:[0-2]?\d|3[01])\1(?:1[89]|2[01])\d\d|\/(?:[0-2]?\d|3[01])\/\d\d)(?:$|,? \d\d?:\d\d)/

/** Text such as 01/02/2026 has no right order until someone says which part is the month. */
function checkOrderable(value: Value): void {
  if (typeof value !== 'string') return
  // It has punctuation at a known place, which rules out nearly all text at once.
  if (!(value.charCodeAt(1) < 48 || value.charCodeAt(2) < 48) || !YEAR_LAST.test(value)) return
  throw new Problem(
    `Cannot put dates such as ${value} in order without knowing whether the day or the month comes first`,
    'Add dates=dmy or dates=mdy to open or from. Write a date of your own as 2026-01-31.',
  )
}

/** Gives a text's place among its kind, or undefined if it is of another kind. */
type Scale = (text: string) => number | string | undefined

const CLOCK = /^(\d{1,3})(?::([0-5]\d)(?::([0-5]\d))?(\.\d+)?)? ?(?:([ap])\.?m\.?)?$/i

/** The seconds in a time of day such as 9:05 or 6 pm, or in a length of time such as 100:05:30. */
export function clockSeconds(text: string): number | undefined {
  const [, first, minutes, seconds = 0, fraction = 0, half] = CLOCK.exec(text) ?? []
  if (!minutes && !half) return undefined
  const hours = half ? (Number(first) % 12) + (/p/i.test(half) ? 12 : 0) : Number(first)
  return hours * 3600 + Number(minutes ?? 0) * 60 + Number(seconds) + Number(fraction)
}

/** Beside 1:02:03, the time 59:30 is minutes and seconds. */
const lapSeconds: Scale = (text) =>
  clockSeconds(/^\d\d?:\d\d(?:\.|$)/.test(text) ? `0:${text.replace(/^\d:/, '0$&')}` : text)
const isLap = (text: string): boolean => /^(?:(?:2[5-9]|[3-5]\d):\d\d$|\d\d?:\d\d\.)/.test(text)

const byTime: Scale = (text) => {
  const iso = isoIn(text)
  return iso === undefined ? undefined : millisecondsOf(iso)
}

/** Each part gets its length in front, so that 9 comes before 10. */
const byParts: Scale = (text) =>
  /^v?\d{1,9}(?:\.\d{1,9})*$/.test(text)
    ? text.replace(/^v|(?:\.0)+$/g, '').replace(/0*(\d+)/g, (_, digits) => digits.length + digits)
    : undefined
const isVersion = (text: string): boolean => /^v\d+\.\d|^\d+\.\d+\.\d/.test(text)

const bySize: Scale = (text) => bytesOf(text.replace(' ', ''))
const byDuration: Scale = (text) => {
  const parts = durationParts(text)
  return parts && secondsOf(parts)
}

function timeScales(texts: string[]): Scale[] {
  const areLaps = texts.some(isLap) && texts.every((text) => lapSeconds(text) !== undefined)
  return [byTime, areLaps ? lapSeconds : clockSeconds]
}

const versionScale = (texts: string[]): Scale[] =>
  texts.some(isVersion) || versionAmong(texts)?.isSure ? [byParts] : []

/** Whether two ISO dates are spelled so alike that the alphabet has them in order. */
const areAlike = (a: string, b: string): boolean =>
  a.length === b.length && a[10] === b[10] && isDate(a) && isDate(b) && !isInstant(a) && !isInstant(b)

/** Spares ordinary words the look at each scale. */
const MAY_HAVE_SCALE = /^(?:v?\d|[a-z]{3,9}[-., ].*\d)/i

/** Below, at or above zero as `a` is to `b`. */
export function orderTexts(a: string, b: string): number {
  if ((MAY_HAVE_SCALE.test(a) || MAY_HAVE_SCALE.test(b)) && !areAlike(a, b)) {
    checkOrderable(a)
    checkOrderable(b)
    for (const scale of [...timeScales([a, b]), ...versionScale([a, b])]) {
      const left = scale(a)
      const right = left === undefined ? left : scale(b)
      if (left !== undefined && right !== undefined) return left < right ? -1 : left > right ? 1 : 0
    }
  }
  return a < b ? -1 : a > b ? 1 : 0
}

function placesOn(scale: Scale, texts: string[]): Map<Value, Value> | undefined {
  const places = new Map<Value, Value>()
  for (const text of texts) {
    const place = scale(text)
    if (place === undefined) return undefined
    places.set(text, place)
  }
  return places
}

/**
 * The keys to sort by. Texts that are all of one kind give their places, and empty cells among them nil.
 * With `onlyTimes`, the person has said how to order digits, so no text is taken for a version.
 */
export function orderable(keys: Value[], onlyTimes = false): Value[] {
  keys.forEach(checkOrderable)
  if (!keys.every((key) => key === null || typeof key === 'string')) return keys
  const first = keys.find((key) => key && /\d/.test(key)) ?? keys.find(Boolean)
  if (!first || !(MAY_HAVE_SCALE.test(first) || mayMislead(first))) return keys
  if (keys.every((key) => key === null || areAlike(key, first))) return keys

  const texts = [...new Set(keys)].filter(Boolean) as string[]
  const digits = texts.filter((text) => /\d/.test(text))
  // Words such as Pending may stand among dates and times. Among anything else, they make it plain text.
  const others =
    digits.length === texts.length ? [...(onlyTimes ? [] : versionScale(texts)), bySize, byDuration] : []
  for (const scale of digits.length > 0 ? [...timeScales(digits), ...others] : []) {
    const places = placesOn(scale, digits)
    if (places) return keys.map((key) => places.get(key) ?? (key || null))
  }
  if (!onlyTimes) remarkOnAlphabet(texts, digits)
  return keys
}

/** Like `orderTexts`, for a condition. It says so if numbers or versions would be in the other order. */
export function orderTelling(a: string, b: string): number {
  const found = orderTexts(a, b)
  if (/^\d+(?:\.\d+)?$/.test(b) && /^\d+(?:\.\d+)?$/.test(a) && versionScale([a, b]).length === 0)
    remarkOnPair(...((found < 0 ? [a, b] : [b, a]) as [string, string]))
  return found
}

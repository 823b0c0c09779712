// Dates are ISO 8601 text. They are reckoned in this process's time zone, which the shell sets to the owner's.

import { Problem } from '../base/problem'
import { durationParts, secondsOf } from './quantities'

/** A whole day, or an instant in the owner's zone. */
export type Moment = Temporal.PlainDate | Temporal.ZonedDateTime

const DAY_SECONDS = 86_400
const ISO = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?(Z|[-+]\d\d:?\d\d)?)?$/

export const isDate = (value: unknown): value is `${number}-${string}` =>
  typeof value === 'string' && value[4] === '-' && ISO.test(value)

/** Whether it is a date that says which zone its time is in. */
export const isInstant = (text: string): boolean => text[4] === '-' && Boolean(ISO.exec(text)?.[1])

const isWholeDay = (moment: Moment): moment is Temporal.PlainDate => moment instanceof Temporal.PlainDate

export const withTime = (moment: Moment): Temporal.ZonedDateTime =>
  isWholeDay(moment) ? moment.toZonedDateTime(Temporal.Now.timeZoneId()) : moment

export function momentOf(iso: string): Moment {
  const zone = Temporal.Now.timeZoneId()
  try {
    if (iso.length === 10) return Temporal.PlainDate.from(iso)
    return isInstant(iso)
      ? Temporal.Instant.from(iso).toZonedDateTimeISO(zone)
      : Temporal.PlainDateTime.from(iso).toZonedDateTime(zone)
  } catch {
    throw new Problem(`There is no such date as ${iso}`)
  }
}

/** Unix time in milliseconds, or undefined if there is no such date. It is much faster than `momentOf`. */
export function millisecondsOf(iso: string): number | undefined {
  // Without a time, JavaScript would take it for a day in UTC.
  const time = Date.parse(iso.length === 10 ? `${iso}T00:00` : iso.replace(' ', 'T'))
  return Number.isNaN(time) ? undefined : time + Number(`0.${/\.\d{3}(\d+)/.exec(iso)?.[1] ?? 0}`)
}

export const isoOf = (moment: Moment): string =>
  isWholeDay(moment) ? moment.toString() : moment.toString({ smallestUnit: 'second', timeZoneName: 'never' })

const CALENDAR_UNITS = new Map(Object.entries({ y: 'years', mo: 'months', w: 'weeks', d: 'days' }))

function addPart(moment: Moment, [count, unit]: [number, string]): Moment {
  const calendarUnit = CALENDAR_UNITS.get(unit)
  if (calendarUnit && Number.isInteger(count)) return moment.add({ [calendarUnit]: count })
  const seconds = secondsOf([[count, unit]])
  if (seconds === undefined) throw new Problem('Months and years can be added only whole')
  return withTime(moment).add({ milliseconds: Math.round(seconds * 1000) })
}

/** Days and longer units keep the time on the clock across daylight saving. Hours and shorter ones are exact. */
export function shift(moment: Moment, by: string | number, sign = 1): Moment {
  const asText = typeof by === 'string' ? by : by % DAY_SECONDS ? `${by.toFixed(3)}s` : `${by / DAY_SECONDS}d`
  const parts = durationParts(asText)
  if (!parts)
    throw new Problem(`"${by}" is not a length of time`, 'Write it as 90s, 1h30m, -3d, 2w, 1mo or 1y.')
  try {
    return parts.reduce((so, [count, unit]) => addPart(so, [sign * count, unit]), moment)
  } catch (error) {
    throw error instanceof RangeError
      ? new Problem(`${isoOf(moment)} and ${by} is too far off for a date`)
      : error
  }
}

/** The seconds from one date to another. Between two whole days, every day counts as 24 hours. */
export function secondsBetween(from: string, to: string): number {
  const [start, end] = [momentOf(from), momentOf(to)]
  if (isWholeDay(start) && isWholeDay(end)) return start.until(end).days * DAY_SECONDS
  return (withTime(end).epochMilliseconds - withTime(start).epochMilliseconds) / 1000
}

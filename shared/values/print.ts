import { typeOf, type Value } from './value'

const ESCAPES: Record<string, string> = { '\n': '\\n', '\t': '\\t', '\r': '\\r' }

export const quote = (text: string): string =>
  `'${text.replace(/[\\'$\n\t\r]/g, (char) => ESCAPES[char] ?? `\\${char}`)}'`

const fieldName = (name: string): string =>
  /^[\p{L}\p{N}_][\p{L}\p{N}_-]*$/u.test(name) ? name : quote(name)

/** A value as Shrimp source that reads back equal. With `room`, printing stops soon after that many characters. */
export function literal(value: Value, room = Infinity): string {
  if (value === null) return 'nil'
  if (typeof value === 'string') return quote(value.slice(0, Math.max(room, 0) + 1))
  if (typeof value === 'function') return '<function>'
  if (value instanceof RegExp) return `//${value.source}//${value.flags}`
  if (typeof value === 'number' && Number.isInteger(value) && !Number.isSafeInteger(value))
    return value.toExponential()
  if (typeof value !== 'object') return String(value)

  const isList = Array.isArray(value)
  let text = ''
  for (const [key, item] of isList ? value.entries() : Object.entries(value)) {
    if (text.length > room) break
    text += `${text && ' '}${isList ? '' : `${fieldName(String(key))}=`}${literal(item, room - text.length - 1)}`
  }
  return `[${text || (isList ? '' : '=')}]`
}

/** A value inside a string: text as it is, and anything else as it would be typed. */
export const toText = (value: Value): string => (typeof value === 'string' ? value : literal(value))

export const shorten = (text: string, room: number): string =>
  text.length > room ? `${text.slice(0, room - 1).toWellFormed()}…` : text

/** A value in an error message: "the string 'abc'", "a list". */
export function describe(value: Value): string {
  const type = typeOf(value)
  if (type === 'nil' || type === 'boolean') return literal(value)
  return type === 'number' || type === 'string'
    ? `the ${type} ${shorten(literal(value, 40), 40)}`
    : `a ${type}`
}

export const plural = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`

export function formatSize(bytes: number): string {
  const units = ['B', 'kB', 'MB', 'GB', 'TB']
  let size = bytes
  let unit = 0
  for (; size >= 999.5 && unit < units.length - 1; unit++) size /= 1000
  return `${unit && size < 9.95 ? size.toFixed(1) : Math.round(size)} ${units[unit]}`
}

/** The two largest units of a duration: "3 d 4 h", "12 s". */
export function formatDuration(seconds: number): string {
  const whole = Math.floor(seconds)
  const parts = [
    [Math.floor(whole / 86_400), 'd'],
    [Math.floor(whole / 3600) % 24, 'h'],
    [Math.floor(whole / 60) % 60, 'min'],
    [whole % 60, 's'],
  ] as const
  const first = parts.findIndex(([count]) => count > 0)
  return first < 0
    ? '0 s'
    : parts
        .slice(first, first + 2)
        .flat()
        .join(' ')
}

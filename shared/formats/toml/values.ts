// TOML's values, to Shrimp's and back.

import { parse, stringify, TomlDate, TomlError } from 'smol-toml'
import { Problem } from '../../base/problem'
import { fromJs } from '../../values/convert'
import { describe, toText } from '../../values/print'
import { isNumeric, isRow, makeRow, type Row, type Value } from '../../values/value'
import { FormatProblem } from '../format'
import { Memory } from '../memory'

/** Texts that were read as dates, and are written as dates again. */
const dates = new Memory<true>()

const DATE =
  /^(?:\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[-+]\d\d:\d\d)?)?|\d\d:\d\d:\d\d(?:\.\d+)?)$/i

/** Whole numbers that were read as floats, by key and value. */
const floats = new Memory<true>()

function noteTypes(value: unknown, key = ''): void {
  if (value instanceof TomlDate) dates.set(value.toISOString(), true)
  else if (Number.isInteger(value)) floats.set(`${key}=${value}`, true)
  else if (typeof value === 'object')
    for (const [name, item] of Object.entries(value!)) noteTypes(item, Array.isArray(value) ? key : name)
}

export function parseToml(text: string): Row {
  try {
    const parsed = parse(text, { integersAsBigInt: true })
    noteTypes(parsed)
    return fromJs(parsed) as Row
  } catch (error) {
    if (!(error instanceof TomlError)) throw error
    throw new FormatProblem(
      'TOML',
      error.line,
      error.message.split('\n')[0]!.replace('Invalid TOML document: ', ''),
    )
  }
}

export function checkRecord(value: Value): Row {
  if (!isRow(value))
    throw new Problem(
      `TOML holds a record, but got ${describe(value)}`,
      'Give it a name first: … | [items=_] | to toml',
    )
  return value
}

export function refuseNil(value: Value, path = ''): void {
  if (value === null)
    throw new Problem(
      `TOML has no nil, so ${path.slice(1)} cannot be written`,
      'Give it a value, or use JSON or YAML.',
    )
  if (Array.isArray(value) || isRow(value))
    for (const [key, item] of Object.entries(value)) refuseNil(item, `${path}.${key}`)
}

/** The value as the library wants it, where an integer is a bigint. */
function withTypes(value: Value, key = ''): unknown {
  if (typeof value === 'string' && dates.get(value))
    return Object.assign(new TomlDate(value), { toISOString: () => value.replace('.000', '') })
  if (typeof value === 'number' && Number.isSafeInteger(value) && !floats.get(`${key}=${value}`))
    return BigInt(value)
  if (Array.isArray(value)) return value.map((item) => withTypes(item, key))
  return isRow(value)
    ? makeRow(Object.entries(value).map(([name, item]) => [name, withTypes(item, name) as Value]))
    : value
}

export function writeToml(value: Value): string {
  refuseNil(checkRecord(value))
  return stringify(withTypes(value) as Row, { numbersAsFloat: true })
}

const quoted = (text: string): string => JSON.stringify(text).replaceAll('\x7f', '\\u007f')

export const keyText = (key: string): string => (/^[\w-]+$/.test(key) ? key : quoted(key))

/** A value on one line. It keeps the old one's kind where it can: a float, a date, or text in single quotes. */
export function inline(value: Value, old = ''): string {
  if (Array.isArray(value)) return `[${value.map((item) => inline(item)).join(', ')}]`
  if (isRow(value))
    return `{ ${Object.entries(value)
      .map(([key, item]) => `${keyText(key)} = ${inline(item)}`)
      .join(', ')} }`.replace('{  }', (empty, at) => (at === 0 ? '{}' : empty))
  if (isNumeric(value)) {
    const isFloat =
      /^[-+]?[\d_]+[.eE]/.test(old) || (typeof value === 'number' && !Number.isSafeInteger(value))
    return isFloat && /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value)
  }
  if (typeof value === 'boolean') return String(value)
  const text = toText(value)
  if (
    DATE.test(text) &&
    new TomlDate(text).isValid() &&
    (DATE.test(old) || (!/^["']/.test(old) && dates.get(text)))
  )
    return text
  return old[0] === "'" && !/['\p{Cc}]/u.test(text) ? `'${text}'` : quoted(text)
}

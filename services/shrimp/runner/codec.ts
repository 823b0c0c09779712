// Encodes values as JSON, for Redis. Records, big integers, regexes and functions become tagged objects.

import { Problem } from '../../../shared/base/problem'
import { type Units, unitsOf, withUnits } from '../../../shared/values/marks'
import { type Fn, makeRow, type Value } from '../../../shared/values/value'

export type Encoded = null | boolean | number | string | Encoded[] | Tagged
type Tagged =
  | { record: [string, Encoded][]; units?: Units }
  | { integer: string }
  | { regex: [string, string] }
  | { fn: Encoded }

export class TooLarge extends Problem {}

/** Throws `TooLarge` once it has produced about `room` characters, so that a huge value fails quickly. */
export class Encoder {
  constructor(
    private room: number,
    private readonly encodeFn: (fn: Fn) => Encoded,
  ) {}

  encode = (value: Value): Encoded => {
    this.room -= typeof value === 'string' ? value.length + 3 : 8
    if (this.room < 0) throw new TooLarge('too large')
    if (typeof value === 'bigint') return { integer: String(value) }
    if (typeof value === 'function') return { fn: this.encodeFn(value) }
    if (typeof value !== 'object' || value === null) return value
    if (Array.isArray(value)) return value.map(this.encode)
    if (value instanceof RegExp) return { regex: [value.source, value.flags] }
    const record = Object.entries(value).map(([name, item]): [string, Encoded] => [
      this.encode(name) as string,
      this.encode(item),
    ])
    return { record, units: unitsOf(value) }
  }
}

export function decodeValue(encoded: Encoded, decodeFn: (fn: Encoded) => Fn): Value {
  if (typeof encoded !== 'object' || encoded === null) return encoded
  if (Array.isArray(encoded)) return encoded.map((item) => decodeValue(item, decodeFn))
  if ('integer' in encoded) return BigInt(encoded.integer)
  if ('regex' in encoded) return new RegExp(...encoded.regex)
  if ('fn' in encoded) return decodeFn(encoded.fn)
  return withUnits(
    makeRow(encoded.record.map(([name, item]) => [name, decodeValue(item, decodeFn)])),
    encoded.units,
  )
}

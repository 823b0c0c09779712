// What some built-in commands do to a list or a record that is already there, with no stream. A loop that
// indexes a list cannot afford one for each item. Each gives undefined where the command itself must run.

import { isProxy } from 'node:util/types'
import { isMarkup, unitsOf } from '../../../shared/values/marks'
import type { Stream } from '../../../shared/values/stream'
import { fieldOf, isRow, type Row, type Value } from '../../../shared/values/value'
import { COST, meter } from '../reef/fuel'
import { Growing, type Held, settled } from '../reef/growing'
import { BINARY } from '../reef/operations'
import { Counter } from './counter'

/** Takes the command's input, if it has one, then its arguments. */
export type Shortcut = (input: Held, ...args: Held[]) => Held | Stream | undefined

const isList = (input: Held): input is Value[] | Growing => Array.isArray(input) || input instanceof Growing

/** Not a stream, which is an object too, nor markup, whose text a pipe takes in its place. */
const isRecord = (input: Held): input is Row =>
  isRow(input) && Object.getPrototypeOf(input) === Object.prototype && !isMarkup(input)

function itemAt(list: Value[] | Growing, index: number): Value {
  if (list instanceof Growing) return list.at(index) ?? null
  return list[index < 0 ? index + list.length : index] ?? null
}

/** Only a surrogate pair sets characters apart from JavaScript's units. ASCII is far quicker to tell. */
const hasPairs = (text: string): boolean =>
  Buffer.byteLength(text) > text.length && /[\ud800-\udfff]/.test(text)

function part(input: Held, start: Held, end: Held): Held | undefined {
  if (!Number.isInteger(start) || !(Number.isInteger(end) || end === Infinity)) return undefined
  if (!isList(input) && (typeof input !== 'string' || hasPairs(input))) return undefined
  meter.fuel -= COST.slowWork
  return input.slice(start as number, end as number)
}

/** For each command, a shortcut for each number of arguments that has one. */
export const SHORTCUTS: Record<string, Shortcut | Shortcut[]> = {
  slice: [part, (input, start) => part(input, start, Infinity)],
  skip: (input, n) => (isList(input) && (n as number) >= 0 ? part(input, n, Infinity) : undefined),
  length: (input) => (isList(input) ? input.length : undefined),
  first: (input) => (isList(input) ? itemAt(input, 0) : undefined),
  last: (input) => (isList(input) ? itemAt(input, -1) : undefined),
  append: (input, item) =>
    input instanceof Growing
      ? input.plus(settled(item))
      : isList(input)
        ? BINARY.ADD(input, [settled(item)])
        : undefined,
  range: (from, to) =>
    Number.isSafeInteger(from) && typeof to === 'number' ? new Counter(from as number, to) : undefined,

  get(input, key) {
    if (typeof key === 'string') return isRecord(input) ? fieldOf(input, key) : undefined
    if (typeof key !== 'number' || !Number.isSafeInteger(key) || !isList(input)) return undefined
    // In a table with a column named 2024, that number means the column.
    const first = itemAt(input, 0)
    return isRow(first) && Object.hasOwn(first, key) ? undefined : itemAt(input, key)
  },

  set(input, key, value) {
    // A dot leads further in, and a digit may need the proxy with which a record keeps its fields in order.
    if (typeof key !== 'string' || /^\d|\./.test(key) || typeof value === 'function') return undefined
    if (!isRecord(input) || isProxy(input) || unitsOf(input)) return undefined
    meter.fuel -= COST.slowWork
    return { ...input, [key]: settled(value) }
  },
}

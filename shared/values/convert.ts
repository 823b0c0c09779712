import { Problem } from '../base/problem'
import { makeRow, narrow, type Value } from './value'

/** Deeper than any real document, and well within the stack. */
const MAX_VALUE_DEPTH = 1000

export const tooDeep = (): Problem =>
  new Problem(`The value contains itself, or is nested more than ${MAX_VALUE_DEPTH} levels deep`)

export function checkDepth(value: Value, depth = 0): Value {
  if (typeof value !== 'object' || value === null) return value
  if (depth > MAX_VALUE_DEPTH) throw tooDeep()
  for (const item of Array.isArray(value) ? value : Object.values(value)) checkDepth(item, depth + 1)
  return value
}

/** Any JavaScript value as a Shrimp value: a date becomes its ISO text, a Map a record, and a Set a list. */
export function fromJs(value: unknown, depth = 0): Value {
  if (value === undefined || value === null) return null
  if (typeof value === 'number') return Number.isFinite(value) ? value : null
  if (typeof value === 'bigint') return narrow(value)
  if (typeof value === 'symbol') return String(value)
  if (typeof value !== 'object' || value instanceof RegExp) return value as Value
  if (depth > MAX_VALUE_DEPTH) throw tooDeep()

  const inner = (item: unknown): Value => fromJs(item, depth + 1)
  if (value instanceof Map) return makeRow([...value].map(([key, item]) => [String(key), inner(item)]))
  if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, inner)
  if (value instanceof Error) return { message: value.message }
  if ('toJSON' in value && typeof value.toJSON === 'function' && !Object.hasOwn(value, 'toJSON'))
    return inner(value.toJSON())
  return makeRow(Object.entries(value).map(([key, item]) => [key, inner(item)]))
}

const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown }

/** JSON in which large integers keep their digits. */
export function toJson(value: Value, indent?: number): string {
  const plain = (_: string, item: unknown): unknown =>
    typeof item === 'bigint'
      ? rawJSON(String(item))
      : item instanceof RegExp
        ? `//${item.source}//${item.flags}`
        : typeof item === 'function'
          ? '<function>'
          : item
  return JSON.stringify(value, plain, indent)
}

// What several commands do to the items in a pipe.

import { Problem } from '../../shared/base/problem'
import { calculate, order } from '../../shared/values/arithmetic'
import { describe, literal } from '../../shared/values/print'
import { Stream } from '../../shared/values/stream'
import { type Input, itemsOf } from '../../shared/values/text'
import { isNumeric, isRow, type Row, type Value } from '../../shared/values/value'

export function checkCount(name: string, count: number): number {
  if (Number.isInteger(Number(count)) && count >= 0) return Number(count)
  throw new Problem(`${name} must be a whole number, 0 or more, but got ${count}`)
}

export async function lastItems(items: Stream, count: number): Promise<Value[]> {
  let kept: Value[] = []
  await items.each((item) => {
    if (kept.push(item) > 2 * count + 1000) kept = kept.slice(kept.length - count)
  })
  return kept.slice(Math.max(0, kept.length - count))
}

function canonical(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(canonical)}]`
  if (!isRow(value)) return literal(value)
  return `{${Object.keys(value)
    .sort()
    .map((name) => literal(name) + canonical(value[name]!))}}`
}

/** A Map key that is the same for values that are `=`. */
export const keyFor = (value: Value): unknown =>
  typeof value === 'object' || (typeof value === 'string' && value[0] === '\0')
    ? `\0${canonical(value)}`
    : value

/** Changes a string, or each string in a list. */
export function eachText(input: Input, change: (text: string) => Value): Input {
  const one = (item: Value): Value => {
    if (typeof item === 'string' || isNumeric(item)) return change(String(item))
    if (item === null) return null
    throw new Problem(
      `Expected text, but got ${describe(item)}`,
      isRow(item) ? 'Pick a column first, with get.' : undefined,
    )
  }
  return input instanceof Stream || Array.isArray(input) ? itemsOf(input).map(one) : one(input)
}

export function numberIn(item: Value): number | bigint {
  if (isNumeric(item)) return item
  const hint = isRow(item) ? 'Pick a column first, with get.' : 'Turn text into numbers with: … | number'
  throw new Problem(`Expected a number, but got ${describe(item)}`, hint)
}

/** The least item for `sign` -1, and the greatest for 1. Nil is neither. */
export async function extreme(items: Stream, sign: -1 | 1): Promise<Value> {
  let best: Value = null
  await items.each((item) => {
    if (best === null || order(item, best) === sign) best = item
  })
  return best
}

/** `g` and `y` would make a regex remember its place from one text to the next. */
export const stateless = (pattern: RegExp, more = ''): RegExp =>
  new RegExp(pattern.source, [...new Set(pattern.flags.replace(/[gy]/g, '') + more)].join(''))

export function needSource(command: string, path: string | undefined): string {
  if (path === undefined)
    throw new Problem(`${command} needs a path, or something piped to it`, `Usage: see help ${command}`)
  return path
}

export const isOneRow = (input: Input): input is Row => isRow(input) && !(input instanceof Stream)

export function rowIn(item: Value): Row {
  if (!isRow(item)) throw new Problem(`Expected a record, but got ${describe(item)}`)
  return item
}

/** Groups in order of first appearance. */
export async function groupItems(
  items: Stream,
  keyOf: (item: Value) => Value,
): Promise<{ key: Value; rows: Value[] }[]> {
  const groups = new Map<unknown, { key: Value; rows: Value[] }>()
  await items.each((item) => {
    const key = keyOf(item)
    const id = keyFor(key)
    const group = groups.get(id)
    if (group) group.rows.push(item)
    else groups.set(id, { key, rows: [item] })
  })
  return [...groups.values()]
}

/** Keeps what each addition rounds away, so that ten times 0.1 is 1. */
export async function addUp(numbers: Stream): Promise<{ total: Value; count: number }> {
  let total: Value = 0
  let lost = 0
  let count = 0
  await numbers.each((item) => {
    if (item === null) return
    count++
    if (
      typeof item !== 'number' ||
      typeof total !== 'number' ||
      Math.abs(total + item) > Number.MAX_SAFE_INTEGER
    ) {
      total = calculate('+', total, numberIn(item))
      return
    }
    const next = total + item
    lost += Math.abs(total) >= Math.abs(item) ? total - next + item : item - next + total
    total = next
  })
  return { total: calculate('+', total, lost), count }
}

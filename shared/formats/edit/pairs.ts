import { keyFor } from '../../values/keys'
import { equal, isRow, partOf, type Row, type Value } from '../../values/value'

/** More changed items than this are a table's rows, which have no tags to mix up, and tracing them is slow. */
const MAX_TRACED = 10_000

const fieldsOf = (item: Value | undefined): [string, Value][] =>
  isRow(item) || Array.isArray(item) ? Object.entries(item) : []

/**
 * Makes a function that finds the old item that a changed one was, by the fields that only that one has.
 * Otherwise sorting a list and changing each item would give one item's tags and comments to another.
 */
function tracer(old: Value[], taken: Uint8Array): (item: Value, place: number) => number | undefined {
  const owners = new Map<string, Map<unknown, number>>()
  for (let at = 0; at < old.length; at++)
    for (const [name, value] of taken[at] ? [] : fieldsOf(old[at])) {
      const its = owners.get(name) ?? new Map<unknown, number>()
      const key = keyFor(value)
      owners.set(name, its.set(key, its.has(key) ? -1 : at))
    }
  return (item, place) => {
    const fields = fieldsOf(item)
    const likeness = (at: number): number =>
      fields.filter(([name, value]) => equal(partOf(old[at] ?? null, name) ?? null, value)).length
    const found = new Set(fields.map(([name, value]) => owners.get(name)?.get(keyFor(value)) ?? -1))
    found.delete(-1)
    if (found.size === 0) return undefined
    // In a tie, it has not moved.
    const candidates = taken[place] === 0 ? [place, ...found] : [...found]
    return candidates.reduce((best, at) => (likeness(at) > likeness(best) ? at : best))
  }
}

/** For each new item, the index of the old one that it is or that it replaces, or -1. */
export function pairItems(old: Value[], items: Value[]): number[] {
  const pairs = items.map(() => -1)
  const taken = new Uint8Array(old.length)
  const take = (i: number, at: number): void => {
    pairs[i] = at
    taken[at] = 1
  }

  // The items that have not moved, counted from the start and, if the length differs, from the end.
  const shift = old.length - items.length
  let from = 0
  for (; from < Math.min(old.length, items.length); from++) {
    if (equal(old[from]!, items[from]!)) take(from, from)
    else if (shift !== 0) break
  }
  for (let i = items.length - 1; i >= from && i + shift >= from && equal(old[i + shift]!, items[i]!); i--)
    take(i, i + shift)

  const waiting = new Map<unknown, number[]>()
  for (let at = old.length - 1; at >= 0; at--) {
    if (taken[at]) continue
    const key = keyFor(old[at]!)
    if (!waiting.get(key)?.push(at)) waiting.set(key, [at])
  }
  for (let i = 0; i < items.length && waiting.size > 0; i++) {
    const at = pairs[i]! < 0 ? waiting.get(keyFor(items[i]!))?.pop() : undefined
    if (at !== undefined) take(i, at)
  }
  const left = pairs.flatMap((at, i) => (at < 0 ? [i] : []))
  if (left.length > 0 && left.length <= MAX_TRACED) {
    const originOf = tracer(old, taken)
    for (const i of left) {
      const at = originOf(items[i]!, i)
      if (at !== undefined && !taken[at]) take(i, at)
    }
  }
  // What is left has changed, and follows its neighbour.
  for (let i = 0; i < items.length; i++) {
    const at = i === 0 ? 0 : pairs[i - 1]! < 0 ? -1 : pairs[i - 1]! + 1
    if (pairs[i]! < 0 && taken[at] === 0) take(i, at)
  }
  return pairs
}

/** For each new key that holds the value of one that has gone, that key. */
export function renamedKeys(old: Row, row: Row): Map<string, string> {
  const gone = Map.groupBy(
    Object.keys(old).filter((key) => !Object.hasOwn(row, key)),
    (key) => keyFor(old[key]!),
  )
  const renamed = new Map<string, string>()
  for (const key of gone.size ? Object.keys(row) : []) {
    const was = Object.hasOwn(old, key) ? undefined : gone.get(keyFor(row[key]!))?.shift()
    if (was !== undefined) renamed.set(key, was)
  }
  return renamed
}

/** The keys of a changed record, in the order to write them: the file's own, unless they were rearranged. */
export function orderKeys(written: string[], old: Row, row: Row): string[] {
  const keys = Object.keys(row)
  const stays = (key: string): boolean => Object.hasOwn(old, key) && Object.hasOwn(row, key)
  const isSame = keys.length === written.length && written.every(stays)
  return isSame && equal(keys, Object.keys(old)) ? written : keys
}

/** Whether a new value is a changed form of the old one, and not something else saved under its name. */
export function isRelated(old: Value, value: Value): boolean {
  if (Array.isArray(old)) return Array.isArray(value)
  if (!isRow(old) || !isRow(value)) return equal(old, value)
  const keys = Object.keys(old)
  return keys.length <= 1 || keys.some((key) => Object.hasOwn(value, key))
}

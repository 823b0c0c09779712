// The one rule for a column's name. A field of exactly that name comes first. Otherwise dots lead into
// records and lists, as in `db.port` and `tags.0`.

import { Problem } from '../base/problem'
import { unitsOf, withUnits } from './marks'
import { describe } from './print'
import { isRow, makeRow, partOf, type Row, type Value } from './value'

/** The keys that lead to a cell, or undefined if it is not there. Any of them may have dots of its own. */
function keysTo(value: Value, name: string): string[] | undefined {
  if (partOf(value, name) !== undefined) return [name]
  for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
    const inner = partOf(value, name.slice(0, dot))
    const rest = inner ? keysTo(inner, name.slice(dot + 1)) : undefined
    if (rest) return [name.slice(0, dot), ...rest]
  }
  return undefined
}

/** A record's field or a list's item, or what a dotted path leads to. Undefined if it is not there. */
export function cellOf(value: Value, name: string | number): Value | undefined {
  const whole = partOf(value, name)
  if (whole !== undefined || typeof name === 'number' || !name.includes('.')) return whole
  return keysTo(value, name)?.reduce((inner: Value, key) => partOf(inner, key)!, value)
}

/** A copy with one part changed or added, or removed if `part` is undefined. */
function withPart(whole: Value, key: string, part: Value | undefined): Value {
  if (Array.isArray(whole) && partOf(whole, key) !== undefined)
    return part === undefined ? whole.toSpliced(Number(key), 1) : whole.with(Number(key), part)
  if (whole !== null && !isRow(whole))
    throw new Problem(
      `Cannot set "${key}" in ${describe(whole)}${Array.isArray(whole) ? ' that has no such item' : ''}`,
    )
  const fields = Object.entries(whole ?? {})
  const copy = makeRow(
    part === undefined ? fields.filter(([name]) => name !== key) : [...fields, [key, part]],
  )
  const units = whole && unitsOf(whole)
  if (!units) return copy
  const { [key]: _, ...others } = units
  return withUnits(copy, others)
}

function replaceAt(whole: Value, [key, ...rest]: string[], cell: Value | undefined): Value {
  if (key === undefined) return cell!
  return withPart(whole, key, rest.length ? replaceAt(partOf(whole, key) ?? null, rest, cell) : cell)
}

/** More than any record nests. Looking for the parent of a longer path takes cubic time. */
const MAX_NEW_STEPS = 100

/** The keys for a cell that is not there yet. A title such as "No.", "v1.2" or "Price incl. VAT" is one key. */
function keysForNew(row: Row, name: string): string[] {
  if (name.split('.').length > MAX_NEW_STEPS) return [name]
  for (let dot = name.lastIndexOf('.'); dot > 0; dot = name.lastIndexOf('.', dot - 1)) {
    const [parent, rest] = [keysTo(row, name.slice(0, dot)), name.slice(dot + 1)]
    if (parent && /^\S/.test(rest)) return [...parent, ...keysForNew({}, rest)]
  }
  return /^[\p{L}_][^\s.]*(?:\.[\p{L}_][^\s.]*)+$/u.test(name) ? name.split('.') : [name]
}

/** A copy of a row, with one column added or changed. Records on the way to it are made as needed. */
export function withColumn(row: Row, column: string, value: Value): Row {
  if (!column.includes('.')) return withPart(row, column, value) as Row
  return replaceAt(row, keysTo(row, column) ?? keysForNew(row, column), value) as Row
}

/** A copy of a row without this column. */
export function withoutColumn(row: Row, column: string): Row {
  const keys = keysTo(row, column)
  return keys ? (replaceAt(row, keys, undefined) as Row) : row
}

/** A copy of a row in which a column has a new name, and keeps its place. */
export function renameColumn(row: Row, column: string, name: string): Row {
  const keys = keysTo(row, column)
  if (!keys) return row
  const old = keys.pop()!
  const prefix = keys.map((key) => `${key}.`).join('')
  const fresh = name.startsWith(prefix) ? name.slice(prefix.length) : name
  const parent = keys.reduce((inner: Value, key) => partOf(inner, key)!, row)
  if (!isRow(parent)) throw new Problem(`${column} is an item of a list, so it has no name to change`)
  if (fresh !== old && Object.hasOwn(parent, fresh))
    throw new Problem(`There is a column "${prefix}${fresh}" already`, 'Remove it first, with reject.')
  const renamed = <T>(fields: Record<string, T>): [string, T][] =>
    Object.entries(fields).map(([key, value]) => [key === old ? fresh : key, value])
  const units = unitsOf(parent)
  return replaceAt(
    row,
    keys,
    withUnits(makeRow(renamed(parent)), units && Object.fromEntries(renamed(units))),
  ) as Row
}

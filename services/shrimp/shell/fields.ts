// The natives behind `a.b`, and behind column names in conditions.

import { cellOf } from '../../../shared/values/paths'
import { toText } from '../../../shared/values/print'
import { fieldOf, isRow, partOf, type Value } from '../../../shared/values/value'
import { Growing, type Held } from '../reef/growing'

const hasParts = (value: Value): boolean => Array.isArray(value) || isRow(value)

/** Follows the fields for as long as they exist. Returns the value reached, and the fields left over. */
function follow(base: Value, fields: string[]): [found: Value, rest: string[]] {
  let found = base
  for (let i = 0; i < fields.length; i++) {
    const next = partOf(found, fields[i]!)
    if (next === undefined) return [found, fields.slice(i)]
    found = next
  }
  return [found, []]
}

function fieldOrNil(base: Value, fields: string[]): Value {
  const [found, rest] = follow(base, fields)
  return rest.length ? null : found
}

/** In `'$file.txt'`, `.txt` is appended as text if `file` has no such field. */
function fieldThenText(base: Value, fields: string[]): Value {
  const [found, rest] = follow(base, fields)
  return rest.length ? `${toText(found)}.${rest.join('.')}` : found
}

function columnOf(row: Value, name: string): Value | undefined {
  if (!isRow(row)) return undefined
  const cell = cellOf(row, name)
  if (cell !== undefined || !name.includes('.')) return cell
  return hasParts(fieldOf(row, name.split('.')[0]!) ?? null) ? null : undefined
}

export const FIELD_HELPERS = {
  field(base: Held, fields: string[], word: string): Value {
    if (!(base instanceof Growing)) return hasParts(base) ? fieldOrNil(base, fields) : word
    const item = /^-?\d+$/.test(fields[0]!) ? base.at(Number(fields[0])) : undefined
    return fieldOrNil(item ?? null, fields.slice(1))
  },
  fieldThenText,
  /** A name that is no variable was loaded as its own text. */
  variableOrText: (base: Value, fields: string[], name: string): Value =>
    base === name ? `$${[name, ...fields].join('.')}` : fieldThenText(base, fields),
  fieldOrSuffix: (base: Value, fields: string[]): Value =>
    hasParts(base) || base === null ? fieldOrNil(base, fields) : fieldThenText(base, fields),
  fieldOrWord(base: Value, fields: string[], word: string): Value {
    const [found, rest] = follow(base, fields)
    return rest.length ? word : found
  },

  column: (row: Value, _seen: Set<string>, name: string): Value => columnOf(row, name) ?? null,
  /** Once a row has had the column, it is nil in rows that lack it, and not a variable or text. */
  hasColumn(row: Value, seen: Set<string>, name: string): boolean {
    if (columnOf(row, name) === undefined) return seen.has(name)
    seen.add(name)
    return true
  },
}

// The opcodes on arrays and dicts, as functions of the values that they pop.

import { Problem } from '../../../shared/base/problem'
import { listTooLong, MAX_LIST_LENGTH } from '../../../shared/values/arithmetic'
import { describe, toText } from '../../../shared/values/print'
import { fieldOf, isRow, type Row, setField, type Value } from '../../../shared/values/value'
import type { Opcode } from './opcodes'

function array(value: Value): Value[] {
  if (!Array.isArray(value)) throw new Problem(`Expected an array, but found ${describe(value)}`)
  return value
}

function dict(value: Value): Row {
  if (!isRow(value)) throw new Problem(`Expected a dict, but found ${describe(value)}`)
  return value
}

function index(list: Value, at: Value): number {
  const { length } = array(list)
  if (typeof at === 'number' && Number.isInteger(at) && at >= 0 && at < length) return at
  throw new Problem(`Index ${toText(at)} is out of bounds for an array of length ${length}`)
}

export const COLLECTION_OPS: Partial<Record<Opcode, (...popped: Value[]) => Value | undefined>> = {
  ARRAY_GET: (list, at) => array(list)[index(list, at)],
  ARRAY_LEN: (list) => array(list).length,
  ARRAY_SET: (list, at, value) => void array(list).splice(index(list, at), 1, value),
  ARRAY_PUSH(list, value) {
    if (array(list).push(value) > MAX_LIST_LENGTH) throw listTooLong()
    return undefined
  },
  DICT_GET: (row, key) => fieldOf(dict(row), toText(key)) ?? null,
  DICT_HAS: (row, key) => Object.hasOwn(dict(row), toText(key)),
  DICT_LEN: (row) => Object.keys(dict(row)).length,
  DICT_SET: (row, key, value) => void setField(dict(row), toText(key), value),
}

// The natives behind the operators that Reef's own instructions do not cover.

import { calculate, type Operator } from '../../../shared/values/arithmetic'
import { orderCells, same, WORD_OPERATORS } from '../../../shared/values/comparisons'
import { foundAny, type Sightings } from '../../../shared/values/condition'
import { isDate, isoOf, momentOf, shift } from '../../../shared/values/dates'
import { quantityOf } from '../../../shared/values/quantities'
import type { Eventually, Fn, Value } from '../../../shared/values/value'

export const OPERATOR_HELPERS = {
  foundAny,
  flag: (cell: Value, seen: Sightings, name: string): Value => seen.flags.read(name, cell),
  orderCells,
  same: (cell: Value, wanted: Value, typed: string | null): boolean =>
    same(cell, wanted, typed ?? undefined) ?? false,
  equals: (cell: Value, wanted: Value, typed: string | null, seen: Sightings, site: number): boolean =>
    seen.equals(site, cell, wanted, typed ?? undefined),

  /** Arithmetic in which a size or a duration is written out. */
  measure(left: Value, right: Value, operator: Operator): Value {
    if (operator === '+' && isDate(left) && typeof right === 'string')
      return isoOf(shift(momentOf(left), right))
    const [a, b] = [quantityOf(left) ?? left, quantityOf(right) ?? right]
    return typeof a === 'string' || typeof b === 'string'
      ? calculate(operator, left, right)
      : calculate(operator, a, b)
  },

  /** After a function, the word is an argument, as in `move in 3`. */
  wordOperator: (left: Value, right: Value, word: string): Eventually<Value> =>
    typeof left === 'function' ? left(word, right) : WORD_OPERATORS.get(word)!(left, right),
  /** For `x in list`, which parses as a call: a function stays as it is, and any other value is the left side. */
  calleeOrOperand: (left: Value, word: string, isNegated = false): Fn =>
    typeof left === 'function'
      ? left
      : (...args) => WORD_OPERATORS.get(word)!(left, args.at(-1)!) !== isNegated,
}

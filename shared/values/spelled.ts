// A pipe such as `get price | replace . '' | replace , . | number` cleans text that `open` has already read as a
// number. Taking the point out of 1200.5 would give 12005, so the cleaning is done on the cell as it was written.

import { cancellable } from './pace'
import { Stream } from './stream'
import { type Input, itemsOf, mapOneText } from './text'
import { isNumeric, type Value } from './value'

type Spellings = Map<Value, string>

/** The formatted columns that a session read last, newest first. */
const columns = new WeakMap<object, Spellings[]>()
/** Older columns are forgotten once the newer ones hold this many different numbers. */
const MAX_SPELLINGS = 1_000_000

const session = (): object => (cancellable.getStore() as { session?: object } | undefined)?.session ?? columns

export function rememberSpellings(column: Spellings): void {
  let held = 0
  const fits = ({ size }: Spellings): boolean => {
    held += size + 100
    return held <= MAX_SPELLINGS
  }
  columns.set(session(), [column, ...(columns.get(session()) ?? []).filter(fits)])
}

/** Like `mapText`, but a number from a formatted cell is changed as it was written, or else stays a number. */
export function cleanText(input: Input, change: (text: string) => string): Input {
  const known = columns.get(session()) ?? []
  const one = (item: Value): Value => {
    const spellings = isNumeric(item) ? known.flatMap((column) => column.get(item) ?? []) : []
    if (spellings.length === 0) return mapOneText(item, change)
    const changed = spellings.find((text) => change(text) !== text)
    return changed === undefined ? item : change(changed)
  }
  return input instanceof Stream || Array.isArray(input) ? itemsOf(input).map(one) : one(input)
}

// Lists are values, so `l = l + [x]` must leave the old list as it was. Copying it each time would make a loop
// quadratic. Instead, the old and the new list share one array, and each knows how much of it is its own.

import { listTooLong, MAX_LIST_LENGTH } from '../../../shared/values/arithmetic'
import { passMark } from '../../../shared/values/marks'
import type { Value } from '../../../shared/values/value'
import { COST, meter } from './fuel'

/** What a variable can hold. Only the instructions that lending.ts picks ever see a `Growing`. */
export type Held = Value | Growing

/** A list that is the first `length` items of an array, which later lists may extend. */
export class Growing {
  // Only declared, since a field that the class defines costs each construction a call.
  declare private readonly items: Value[]
  declare private plain: Value[] | undefined
  declare readonly length: number

  constructor(items: Value[], length: number) {
    this.items = items
    this.plain = undefined
    this.length = length
  }

  /** The plain list. Once the array has been given out as one, nothing extends it again. */
  list(): Value[] {
    this.plain ??= this.length === this.items.length ? this.items : this.items.slice(0, this.length)
    passMark(this, this.plain)
    return this.plain
  }

  /** Counts from the end if negative, as an array's `at` does. */
  at(index: number): Value | undefined {
    return index < this.length ? this.items[index < 0 ? index + this.length : index] : undefined
  }

  /** A new plain list, as an array's `slice` gives. */
  slice(start: number, end: number): Value[] {
    const place = (index: number): number =>
      index < 0 ? Math.max(0, index + this.length) : Math.min(index, this.length)
    return this.items.slice(place(start), place(end))
  }

  /** `join` for one item, which is what loops do. */
  plus(item: Value): Growing {
    const { items, length } = this
    if (this.plain || length < items.length || length >= MAX_LIST_LENGTH) return Growing.join(this, [item])
    items[length] = item
    return new Growing(items, length + 1)
  }

  /** `more` must not be empty, or two lists would both end where the array does. */
  static join(list: Value[] | Growing, more: Value[]): Growing {
    const length = list.length + more.length
    if (length > MAX_LIST_LENGTH) throw listTooLong()
    if (Array.isArray(list) || list.plain || list.length < list.items.length) {
      meter.fuel -= COST.slowWork
      return new Growing(settled<Value[]>(list).concat(more), length)
    }
    const { items } = list
    meter.fuel -= more.length
    for (let i = 0; i < more.length; i++) items.push(more[i]!)
    return new Growing(items, length)
  }
}

export const settled = <T>(held: T | Growing): T | Value[] =>
  typeof held === 'object' && held instanceof Growing ? held.list() : held

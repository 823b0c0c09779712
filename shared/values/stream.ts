// A lazy list: what flows between the stages of a pipe. Items are pulled one at a time, and a pull
// makes a promise only when it has to wait, which is several times faster than async generators.

import { Stop } from '../base/problem'
import { listTooLong, MAX_LIST_LENGTH } from './arithmetic'
import { forgetMarks } from './marks'
import { pauseIfDue } from './pace'
import { andThen, type Eventually, type Value } from './value'

/** The next item, or undefined at the end. */
export type Pull<T> = () => Eventually<T | undefined>

/** Thrown by `break` in a function, to end the stream that called it. */
export class Break extends Stop {
  constructor() {
    super('There is no loop to break out of')
  }
}

/** Items between checks of the time slice, since reading the clock is slow. */
const STRIDE = 32

/** Calls `step` until it gives something other than `AGAIN`, pausing now and then. */
function repeat<T>(step: () => Eventually<T | typeof AGAIN>): Eventually<T> {
  for (let turn = 1; ; turn++) {
    const result = step()
    if (result instanceof Promise) return repeatSlowly(result, step)
    if (result !== AGAIN) return result
    const pause = turn % STRIDE === 0 && pauseIfDue()
    if (pause)
      return repeatSlowly(
        pause.then(() => AGAIN),
        step,
      )
  }
}
const AGAIN = Symbol()

async function repeatSlowly<T>(
  first: Promise<T | typeof AGAIN>,
  step: () => Eventually<T | typeof AGAIN>,
): Promise<T> {
  let result: Eventually<T | typeof AGAIN> = await first
  for (let turn = 1; result === AGAIN; turn++) {
    const pause = turn % STRIDE === 0 && pauseIfDue()
    if (pause) await pause
    result = step()
    if (result instanceof Promise) result = await result
  }
  return result as T
}

export class Stream<T = Value> {
  constructor(
    readonly pull: Pull<T>,
    /** Tells the producer that nothing more is wanted. */
    readonly close: () => void = () => {},
    /** Items arrive over time, as from `tail -f`, so the terminal shows each as it arrives. */
    readonly live = false,
  ) {}

  static of<T>(items: readonly T[]): Stream<T> {
    let next = 0
    return new Stream(() => items[next++])
  }

  /** Flattens batches, such as the lines in each chunk of a file. */
  static batches<T>(source: AsyncIterable<readonly T[]>, live = false): Stream<T> {
    const iterator = source[Symbol.asyncIterator]()
    let batch: readonly T[] = []
    let next = 0
    const refill = async (): Promise<T | undefined> => {
      do {
        await pauseIfDue()
        const result = await iterator.next()
        if (result.done) return undefined
        batch = result.value
      } while (batch.length === 0)
      next = 1
      return batch[0]
    }
    const close = (): void => void iterator.return?.().catch(() => {})
    return new Stream(() => (next < batch.length ? batch[next++] : refill()), close, live)
  }

  private derive<U>(pull: Pull<U>): Stream<U> {
    return new Stream(pull, this.close, this.live)
  }

  map<U>(change: (item: T) => Eventually<U>): Stream<U> {
    const step = (item: T | undefined): Eventually<U | undefined> =>
      item === undefined ? undefined : change(item)
    return this.derive(() => andThen(this.pull(), step))
  }

  filter(test: (item: T) => Eventually<boolean>): Stream<T> {
    const judge = (item: T | undefined): Eventually<T | undefined | typeof AGAIN> => {
      if (item === undefined) return undefined
      const kept = test(item)
      return kept instanceof Promise ? kept.then((yes) => (yes ? item : AGAIN)) : kept ? item : AGAIN
    }
    const step = (): Eventually<T | undefined | typeof AGAIN> => andThen(this.pull(), judge)
    return this.derive(() => repeat(step))
  }

  flatMap<U>(expand: (item: T) => Stream<U>): Stream<U> {
    let inner: Stream<U> | undefined
    const enter = (item: T | undefined): undefined | typeof AGAIN => {
      if (item === undefined) return undefined
      inner = expand(item)
      return AGAIN
    }
    const pass = (item: U | undefined): U | typeof AGAIN => {
      if (item !== undefined) return item
      inner = undefined
      return AGAIN
    }
    const step = (): Eventually<U | undefined | typeof AGAIN> =>
      inner ? andThen(inner.pull(), pass) : andThen(this.pull(), enter)
    const close = (): void => {
      inner?.close()
      this.close()
    }
    return new Stream(() => repeat(step), close, this.live)
  }

  take(count: number): Stream<T> {
    let left = count
    return this.derive(() => {
      if (left-- > 0) return this.pull()
      this.close()
      return undefined
    })
  }

  /** This stream's items and then those of another. */
  concat(rest: Stream<T>): Stream<T> {
    const both = Stream.of([0, 1]).flatMap((turn) => (turn === 0 ? this : rest))
    const close = (): void => {
      this.close()
      rest.close()
    }
    return new Stream(both.pull, close, this.live || rest.live)
  }

  /** The items up to the first that is `enough`, and a stream that still starts at the beginning. */
  async peek(enough: (item: T) => boolean): Promise<[seen: T[], whole: Stream<T>]> {
    const seen: T[] = []
    await repeat(() =>
      andThen(this.pull(), (item) => (item !== undefined && seen.push(item) && !enough(item) ? AGAIN : null)),
    )
    let next = 0
    return [seen, this.derive(() => (next < seen.length ? seen[next++] : this.pull()))]
  }

  /** Ends the stream at a `break`, and lets `explain` reword any other failure. */
  guard(explain: (error: unknown) => unknown): Stream<T> {
    const fail = (error: unknown): undefined => {
      this.close()
      if (error instanceof Break) return undefined
      throw explain(error)
    }
    return this.derive(() => {
      try {
        const item = this.pull()
        return item instanceof Promise ? item.catch(fail) : item
      } catch (error) {
        return fail(error)
      }
    })
  }

  async each(visit: (item: T) => unknown): Promise<void> {
    const again = (): typeof AGAIN => AGAIN
    const take = (item: T | undefined): Eventually<null | typeof AGAIN> => {
      forgetMarks()
      return item === undefined ? null : andThen(visit(item), again)
    }
    try {
      await repeat(() => andThen(this.pull(), take))
    } catch (error) {
      if (!(error instanceof Break)) throw error
    } finally {
      this.close()
    }
  }

  async toList(): Promise<T[]> {
    const items: T[] = []
    await this.each((item) => {
      if (items.push(item) > MAX_LIST_LENGTH) throw listTooLong()
    })
    return items
  }

  /** Reads to the end, and gives the last items. It holds little more than that many. */
  async last(count: number): Promise<T[]> {
    let kept: T[] = []
    await this.each((item) => {
      if (kept.push(item) > 2 * count + 1000) kept = kept.slice(kept.length - count)
    })
    return kept.slice(Math.max(0, kept.length - count))
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<T> {
    try {
      for (let item = await this.pull(); item !== undefined; item = await this.pull()) {
        yield item
        await pauseIfDue()
      }
    } finally {
      this.close()
    }
  }
}

import { Stream } from '../../../shared/values/stream'

/** The stream of a `range`, which most loops run over. */
export class Counter extends Stream<number> {
  constructor(from: number, to: number) {
    const step = from <= to ? 1 : -1
    const count = Math.abs(to - from)
    let taken = 0
    super(() => (taken <= count ? from + step * taken++ : undefined))
  }

  /** Counting cannot fail, and a guard would double the cost of a loop's turn. */
  override guard(): Stream<number> {
    return this
  }
}

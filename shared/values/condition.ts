import { needColumns } from './columns'
import type { Stream } from './stream'
import { andThen, type Eventually, isTruthy, type Value } from './value'

/** The rest of a stage such as `where size > 100`, compiled so that columns are names. */
export class Condition {
  constructor(
    private readonly evaluate: (item: Value) => Eventually<Value>,
    /** The columns that it reads, checked before filtering. Each inner list holds alternatives. */
    private readonly columns: string[][] = [],
  ) {}

  /** The items for which it holds. */
  async filter(items: Stream): Promise<Stream> {
    return (await needColumns(items, this.columns)).filter((item) => {
      const result = this.evaluate(item)
      if (typeof result === 'boolean') return result
      return andThen(result, (found) =>
        typeof found === 'function' ? andThen(found(item), isTruthy) : isTruthy(found),
      )
    })
  }
}

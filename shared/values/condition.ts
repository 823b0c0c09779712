import { needColumns } from './columns'
import { neverEqual, same } from './comparisons'
import { Flags } from './flags'
import { isUnusedResult } from './marks'
import { Stream } from './stream'
import { andThen, type Eventually, isTruthy, type Value } from './value'

/** What a condition has learned from the rows so far. As a set, it holds the columns that some row had. */
export class Sightings extends Set<string> {
  /** For each `=` in it, two values whose types could not be equal, or null once it has met two that could. */
  readonly mismatches: ([Value, Value] | null | undefined)[] = []

  readonly flags: Flags

  /** `tested` are the names that it tests by themselves, as in `where paid`. */
  constructor(tested: string[] = []) {
    super()
    this.flags = new Flags(tested)
  }

  equals(site: number, cell: Value, wanted: Value, typed?: string): boolean {
    const found = same(cell, wanted, typed)
    if (found !== undefined) this.mismatches[site] = null
    // Any column may lack a value, so nil is out of place only beside empty text.
    else if (
      this.mismatches[site] === undefined &&
      ((cell !== null && wanted !== null) || cell === '' || wanted === '')
    )
      this.mismatches[site] = [cell, wanted]
    return found ?? false
  }
}

/** A command that finds nothing gives an empty list, which as a condition means no. */
export const foundAny = (result: Value): Value =>
  Array.isArray(result) && result.length === 0 ? false : result

const holds = (result: Value): boolean => isTruthy(isUnusedResult(result) ? foundAny(result) : result)

/** The rest of a stage such as `where size > 100`, compiled so that columns are names. */
export class Condition {
  constructor(
    private readonly evaluate: (item: Value) => Eventually<Value>,
    /** The columns that it reads, checked before filtering. Each inner list holds alternatives. */
    private readonly columns: string[][] = [],
    private readonly sightings?: Sightings,
  ) {}

  /** The items for which it holds. If there are none because of the types that it compares, it says so. */
  async filter(items: Stream): Promise<Stream> {
    const rows = await needColumns(items, this.columns)
    const kept = (this.sightings?.flags.watch(rows) ?? rows).filter((item) => {
      const result = this.evaluate(item)
      if (typeof result === 'boolean') return result
      return andThen(result, (found) =>
        typeof found === 'function' ? andThen(found(item), holds) : isTruthy(found),
      )
    })
    let isFirst = true
    const checkFirst = (item: Value | undefined): Value | undefined => {
      isFirst = false
      const mismatch = item === undefined && this.sightings?.mismatches.find(Boolean)
      if (mismatch) throw neverEqual(...mismatch)
      return item
    }
    return new Stream(() => (isFirst ? andThen(kept.pull(), checkFirst) : kept.pull()), kept.close, kept.live)
  }
}

/** `where condition=…`, which compares if the rows have a column of that name, and else names the parameter. */
export class NamedCondition extends Condition {
  constructor(
    private readonly comparison: Condition,
    private readonly named: () => Eventually<Condition>,
  ) {
    super(() => null)
  }

  override async filter(items: Stream): Promise<Stream> {
    const hasColumn = (item: Value): boolean => Object.hasOwn(Object(item), 'condition')
    let looked = 0
    const [seen, whole] = await items.peek(
      (item) => hasColumn(item) || items.live || ++looked >= MAX_LOOKAHEAD,
    )
    return (seen.length === 0 || seen.some(hasColumn) ? this.comparison : await this.named()).filter(whole)
  }
}

/** Enough rows to find a column that only some of them have, and few enough that a pipe stays lazy. */
const MAX_LOOKAHEAD = 1000

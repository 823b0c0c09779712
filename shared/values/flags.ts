// A table has no booleans, only words such as yes and no. NO is also Norway, so the column decides, not the cell.

import { cellOf } from './paths'
import { literal } from './print'
import { remarkOnce } from './remarks'
import { Stream } from './stream'
import { andThen, type Eventually, isRow, type Value } from './value'

const TRUTHS = new Map([
  ...['true', 'yes', 'y', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', 'off', '0'].map((word) => [word, false] as const),
])

export const truthIn = (word: string): boolean | undefined => TRUTHS.get(word.trim().toLowerCase())

const saysNo = (cell: Value | undefined): boolean =>
  cell === '' || (typeof cell === 'string' && truthIn(cell) === false)

/** Enough rows to tell yes and no from other text, and few enough that a pipe stays lazy. */
const SAMPLE_ROWS = 100

/** The columns that a condition tests by themselves, as in `where paid`. */
export class Flags {
  private readonly undecided: Set<string>
  private readonly areFlags = new Set<string>()

  constructor(names: readonly string[]) {
    this.undecided = new Set(names)
  }

  /** The value to test in place of the cell. */
  read(name: string, cell: Value): Value {
    return this.areFlags.has(name) && saysNo(cell) ? false : cell
  }

  private decide(name: string, cell: Value, rows: Value[]): void {
    this.undecided.delete(name)
    const words = rows.map((row) => cellOf(row, name) ?? '').filter((word) => word !== '')
    const truths = words.filter((word) => typeof word === 'string' && truthIn(word) !== undefined)
    if (typeof cell === 'string' && truths.length * 2 > words.length) this.areFlags.add(name)
    else
      remarkOnce(
        `true ${name}`,
        `where: ${literal(cell)} in the column ${name} counts as true, since only false and nil do not. To leave it out, write ${name} != ${literal(cell)}.`,
      )
  }

  /** The same rows. At the first cell of a column that may mean no, it looks at the rows around it. */
  watch(rows: Stream): Stream {
    if (this.undecided.size === 0) return rows
    let source = rows
    const earlier: Value[] = []
    const next = (row: Value | undefined): Eventually<Value | undefined> => {
      if (this.undecided.size === 0 || !isRow(row)) return row
      const doubtful = [...this.undecided].filter(
        (name) => cellOf(row, name) === 0 || saysNo(cellOf(row, name)),
      )
      if (earlier.length < SAMPLE_ROWS || doubtful.length > 0) earlier.push(row)
      if (doubtful.length === 0) return row
      let looked = 0
      return andThen<[Value[], Stream], Value>(
        rows.live ? [[], source] : source.peek(() => ++looked >= SAMPLE_ROWS),
        ([later, whole]) => {
          source = whole
          for (const name of doubtful) this.decide(name, cellOf(row, name)!, [...earlier, ...later])
          return row
        },
      )
    }
    return new Stream(() => andThen(source.pull(), next), rows.close, rows.live)
  }
}

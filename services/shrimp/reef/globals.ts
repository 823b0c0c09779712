import type { Fn, Value } from '../../../shared/values/value'
import { type Held, settled } from './growing'

/** A variable that outlives one call: a global, or a local that a function captured. */
export class Cell {
  declare held: Held | undefined

  constructor(held: Held | undefined) {
    this.held = held
  }

  get value(): Value | undefined {
    return settled(this.held)
  }

  set value(value: Value | undefined) {
    this.held = value
  }
}

/** The top-level variables. One set can serve many programs, as in a terminal session. */
export class Globals {
  private readonly cells = new Map<string, Cell>()

  /** What `TRY_CALL` runs for a name that is no variable. */
  constructor(readonly findFunction: (name: string) => Fn | undefined = () => undefined) {}

  cell(name: string): Cell {
    let cell = this.cells.get(name)
    if (!cell) {
      cell = new Cell(undefined)
      this.cells.set(name, cell)
    }
    return cell
  }

  get(name: string): Value | undefined {
    return this.cells.get(name)?.value
  }

  entries(): [string, Value][] {
    return [...this.cells].flatMap(([name, { value }]): [string, Value][] =>
      value === undefined ? [] : [[name, value]],
    )
  }

  unset(name: string): boolean {
    const existed = this.get(name) !== undefined
    if (existed) this.cell(name).value = undefined
    return existed
  }
}

// A place in a program that calls a command, with the quick ways to make that call.

import type { CommandFile } from '../../../shared/commands/catalog'
import { forgetMarks } from '../../../shared/values/marks'
import type { Input } from '../../../shared/values/text'
import type { Eventually, Value } from '../../../shared/values/value'
import type { CallSite } from '../commands/argument'
import { type DirectCall, directCall, isPlain } from '../commands/direct'
import { SHORTCUTS, type Shortcut } from '../commands/shortcuts'
import { type Held, settled } from '../reef/growing'
import type { NameOf, Operand } from '../reef/hints'

/** Counts the moments at which a name may have come to mean another command, in any shell. */
export const commandChanges = { count: 0 }

function withoutMarks<T>(result: T): T {
  forgetMarks()
  return result
}

export class PreparedCall {
  private checkedAt = -1
  private builtIn: CommandFile | undefined = undefined
  private direct: DirectCall | undefined = undefined
  private readonly shortcut: Shortcut | undefined

  constructor(
    private readonly site: CallSite,
    private readonly findBuiltIn: (name: string) => CommandFile | undefined,
  ) {
    const { command, args, feeds } = site
    const shortcuts =
      Object.hasOwn(SHORTCUTS, command) && args.every(isPlain) ? [SHORTCUTS[command]!].flat() : []
    this.shortcut = shortcuts.find(({ length }) => length === args.length + Number(feeds))
  }

  /** False while a user's own command has the name. */
  isBuiltIn(): boolean {
    if (this.checkedAt !== commandChanges.count) this.check()
    return this.builtIn !== undefined
  }

  private check(): void {
    const found = this.findBuiltIn(this.site.command)
    if (found?.file !== this.builtIn?.file) this.direct = found && directCall(found, this.site)
    this.builtIn = found
    this.checkedAt = commandChanges.count
  }

  private inputFirst<T>(values: T[]): [T, ...T[]] {
    return (this.site.feeds ? [values.at(-1), ...values.slice(0, -1)] : values) as [T, ...T[]]
  }

  /** Gives undefined if the call must be made in full. */
  run(values: Held[]): Eventually<Input | Held> | undefined {
    if (!this.isBuiltIn()) return undefined
    const found = this.shortcut?.(...this.inputFirst(values))
    if (found !== undefined) return withoutMarks(found)
    for (let i = 0; i < values.length; i++) values[i] = settled(values[i]!)
    const result = this.direct?.(values as Value[])
    if (result === undefined) return undefined
    return result instanceof Promise ? result.then(withoutMarks) : withoutMarks(result)
  }

  /** The shortcut, for compiled code. */
  inline(values: Operand[], nameOf: NameOf): string | undefined {
    if (!this.shortcut) return undefined
    const call = `${nameOf(this.shortcut)}(${this.inputFirst(values).map(({ code }) => code)})`
    return `(${nameOf(this)}.isBuiltIn() && (t = ${call}) !== undefined ? (${nameOf(forgetMarks)}(), t) : undefined)`
  }
}

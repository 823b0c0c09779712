// After each line, works out which variables must be written to Redis, so that they outlive the runner.

import { messageOf, Problem } from '../../../shared/base/problem'
import { SecretValues } from '../../../shared/protocol/secret-values'
import { formatSize } from '../../../shared/values/print'
import type { Value } from '../../../shared/values/value'
import type { Cell } from '../reef/globals'
import type { Shell } from '../shell/shell'
import { decodeClosures, encodeClosures } from './closures'
import { decodeValue, Encoder, TooLarge } from './codec'

/**
 * In characters. One variable can hold a table of some 50,000 cells. Redis keeps every session in memory, so
 * larger data belongs in a file.
 */
const MAX_KEPT = { variable: 2_000_000, session: 16_000_000 }

/** Stored names start with the format's version. Those of another version are left alone. */
const PREFIX = '1:'
const CLOSURES = `${PREFIX}(functions)`

export type Changes = [field: string, text: string | null][]
type Known = { value: Value; holdsFunctions: boolean; size: number }

export class VariableSaver {
  /** Values are immutable, so a variable that still holds the same object need not be encoded again. */
  private readonly known = new Map<string, Known>()
  private captured = new Map<Cell, Value | undefined>()
  private readonly stored = new Map<string, string>()
  private mustEncodeFunctions = false
  private readonly secrets = new SecretValues()

  constructor(private readonly shell: Shell) {}

  /** From now on, a variable that holds this value is not stored. */
  withhold(secret: string): void {
    this.secrets.add(secret)
    for (const [name, { holdsFunctions }] of this.known)
      if (this.secrets.isIn(this.stored.get(holdsFunctions ? CLOSURES : PREFIX + name) ?? ''))
        this.known.delete(name)
    this.mustEncodeFunctions = true
  }

  private checked(text: string): string {
    if (this.secrets.isIn(text)) throw new Problem('it holds a secret')
    return text
  }

  restore(fields: Record<string, string>): void {
    for (const [field, text] of Object.entries(fields).filter(([name]) => name.startsWith(PREFIX))) {
      const variables: [string, Value][] =
        field === CLOSURES
          ? decodeClosures(this.shell, text)
          : [[field.slice(PREFIX.length), decodeValue(JSON.parse(text), () => () => null)]]
      for (const [name, value] of variables) this.shell.globals.cell(name).value = value
      this.stored.set(field, text)
    }
  }

  /** What has changed since the last call, and a warning for each variable that cannot be kept. */
  collect(): { changes: Changes; warnings: string[] } {
    const changes: Changes = []
    const warnings: string[] = []
    const store = (field: string, text: string | undefined): void => {
      if (this.stored.get(field) === text) return
      changes.push([field, text ?? null])
      if (text === undefined) this.stored.delete(field)
      else this.stored.set(field, text)
    }
    const warn = (name: string, error: unknown): void => {
      const cause =
        error instanceof TooLarge
          ? `is too large to keep (the limit is ${formatSize(MAX_KEPT.variable)} each, and ${formatSize(MAX_KEPT.session)} in all)`
          : `cannot be kept (${messageOf(error)})`
      warnings.push(
        `${name} ${cause}. It lasts only until this session restarts or has been idle for a while.`,
      )
    }

    const current = new Map(this.shell.globals.entries())
    let functionsChanged =
      this.mustEncodeFunctions || [...this.captured].some(([cell, value]) => cell.value !== value)
    this.mustEncodeFunctions = false
    for (const [name, { value, holdsFunctions }] of this.known) {
      if (current.get(name) === value) continue
      functionsChanged ||= holdsFunctions
      this.known.delete(name)
    }
    for (const field of this.stored.keys())
      if (field !== CLOSURES && !current.has(field.slice(PREFIX.length))) store(field, undefined)

    let used = [...this.known.values()].reduce((sum, { size }) => sum + size, 0)
    for (const [name, value] of current) {
      if (this.known.has(name)) continue
      const entry: Known = { value, holdsFunctions: false, size: 0 }
      const room = Math.min(MAX_KEPT.variable, MAX_KEPT.session - used)
      let text: string | undefined
      try {
        text = this.checked(
          JSON.stringify(new Encoder(room, () => (entry.holdsFunctions = true)).encode(value)),
        )
        if (entry.holdsFunctions) this.checked(encodeClosures(this.shell, [[name, value]], room).text)
      } catch (error) {
        warn(name, error)
        entry.holdsFunctions = false
        text = undefined
      }
      entry.size = text?.length ?? 0
      used += entry.size
      functionsChanged ||= entry.holdsFunctions
      this.known.set(name, entry)
      store(PREFIX + name, entry.holdsFunctions ? undefined : text)
    }

    const functions = [...current].filter(([name]) => this.known.get(name)!.holdsFunctions)
    if (functions.length === 0) {
      this.captured.clear()
      store(CLOSURES, undefined)
    } else if (functionsChanged) {
      try {
        const { text, cells } = encodeClosures(this.shell, functions, MAX_KEPT.session - used)
        this.captured = new Map(cells.map((cell) => [cell, cell.value]))
        store(CLOSURES, this.checked(text))
      } catch (error) {
        this.captured.clear()
        warn(`What the functions (${functions.map(([name]) => name).join(', ')}) hold`, error)
        store(CLOSURES, undefined)
      }
    }
    return { changes, warnings }
  }
}

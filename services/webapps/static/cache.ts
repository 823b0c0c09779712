// Keeps what was made from files until one of them changes.

import { statSync } from 'node:fs'
import { messageOf } from '../../../shared/base/problem'

/** Paths of files and folders, each with its state before it was read. */
export type Inputs = Record<string, string>

export type Made<T> = { value: T; inputs: Inputs; bytes: number }

/** A folder's state changes when a name in it comes or goes. */
export function stateOf(path: string): string {
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false })
    return stats ? `${stats.ino}-${stats.size}-${stats.ctimeNs}` : ''
  } catch {
    return ''
  }
}

/** What is unused for a while is dropped, so that an idle service holds none of it. */
const CACHE_LIMITS = { bytes: 64_000_000, idleMs: 30 * 60_000 }
/** The pause before another try, so that visitors cannot keep the machine busy with what is broken. */
const RETRY_MS = 250

type Entry<T> = { made: Made<T>; timer: Timer }

export class Cache<T> {
  private readonly entries = new Map<string, Entry<T>>()
  private readonly making = new Map<string, Promise<unknown>>()
  private readonly faults = new Map<string, { text: string; triedAt: number }>()

  private drop(key: string): void {
    clearTimeout(this.entries.get(key)?.timer)
    this.entries.delete(key)
  }

  private keep(key: string, made: Made<T>): T {
    this.drop(key)
    let bytes = made.bytes
    for (const [other, entry] of [...this.entries].reverse()) {
      bytes += entry.made.bytes
      if (bytes > CACHE_LIMITS.bytes) this.drop(other)
    }
    this.entries.set(key, { made, timer: setTimeout(() => this.drop(key), CACHE_LIMITS.idleMs).unref() })
    return made.value
  }

  /** Gives nothing if `make` fails. Each new fault is reported once. */
  async get(
    key: string,
    make: () => Promise<Made<T>>,
    report: (fault: string) => void,
  ): Promise<T | undefined> {
    const askedAt = performance.now()
    // What is being made may be from before the save that this request is to show, so it is checked like any other.
    while (this.making.has(key)) await this.making.get(key)
    const known = this.entries.get(key)
    if (known && Object.entries(known.made.inputs).every(([path, state]) => stateOf(path) === state)) {
      known.timer.refresh()
      return known.made.value
    }
    const fault = this.faults.get(key)
    if (fault && fault.triedAt >= askedAt) return undefined

    const triedAt = Math.max(performance.now(), (fault?.triedAt ?? -Infinity) + RETRY_MS)
    const making = Bun.sleep(triedAt - performance.now())
      .then(make)
      .then((made) => {
        this.faults.delete(key)
        return this.keep(key, made)
      })
      .catch((error) => {
        const text = messageOf(error)
        if (text !== fault?.text) report(text)
        this.drop(key)
        this.faults.set(key, { text, triedAt })
        return undefined
      })
      .finally(() => this.making.delete(key))
    this.making.set(key, making)
    return making
  }
}

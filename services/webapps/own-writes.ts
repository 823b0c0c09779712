// The files that an app has said that it writes. A change to one of those is no save.

import { statSync } from 'node:fs'
import { dirname } from 'node:path'

/** A write may land this long after the app last mentioned the file. */
const LANDING_MS = 2000
const MAX_PATHS = 10_000

export class OwnWrites {
  private readonly mentions = new Map<string, number>()

  add(path: string, isOpen: boolean): void {
    const at = isOpen || this.mentions.get(path) === Infinity ? Infinity : Date.now()
    this.mentions.delete(path)
    this.mentions.set(path, at)
    if (this.mentions.size > MAX_PATHS) this.mentions.delete(this.mentions.keys().next().value!)
  }

  /** Whether the app made the last change to this file, by itself or with its folder. */
  includes(path: string): boolean {
    const changedAt = statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0
    for (let place = path; place !== dirname(place); place = dirname(place))
      if ((this.mentions.get(place) ?? -Infinity) + LANDING_MS > changedAt) return true
    return false
  }
}

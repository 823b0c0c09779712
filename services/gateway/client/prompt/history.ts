// The lines typed before, on any device.

import { withoutSecrets } from '../../../../grammar/secrets'
import { api, untilAnswered } from '../api'

export class History {
  private lines: string[] = []
  /** How far back Up has gone, and what was being typed before it. */
  private back = 0
  private draft = ''

  constructor() {
    untilAnswered(() => api<string[]>('files/history')).then(
      (older) => (this.lines = [...older, ...this.lines.filter((line) => line !== older.at(-1))]),
      () => {},
    )
  }

  add(line: string): void {
    if (/^\S/.test(line) && line !== this.lines.at(-1)) this.lines.push(withoutSecrets(line))
    this.back = 0
  }

  step(by: 1 | -1, current: string): string | undefined {
    if (this.back + by < 0 || this.back + by > this.lines.length) return undefined
    if (this.back === 0) this.draft = current
    this.back += by
    return this.back === 0 ? this.draft : this.lines.at(-this.back)
  }

  /** The rest of the newest line that starts this way. */
  suggest(start: string): string {
    return (
      (start &&
        this.lines
          .findLast((line) => line.length > start.length && line.startsWith(start) && !line.includes('\n'))
          ?.slice(start.length)) ??
      ''
    )
  }

  /** The lines that hold this text, newest first. */
  search(text: string): string[] {
    return [
      ...new Set(this.lines.filter((line) => line.toLowerCase().includes(text.toLowerCase())).reverse()),
    ]
  }
}

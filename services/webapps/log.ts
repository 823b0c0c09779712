// An app's log: written in batches to spare the SD card, capped, and without its secrets.

import { appendLog } from '../../shared/base/rolling-log'
import { appLogFile, type LogEntry, type LogKind } from '../../shared/projects/apps'
import { claimState, identityOf } from '../../shared/projects/project-state'
import { explainRefusal } from '../../shared/projects/walls/refusals'
import { plural, shorten } from '../../shared/values/print'

const FLUSH_MS = 250
/** In each batch. Past these, lines are only counted. */
const MAX_BATCH = { lines: 1000, requests: 50, characters: 200_000 }
const MAX_TEXT = 4000
/** Hiding shorter values would garble the log and hide nothing. */
const MIN_SECRET = 4

export class AppLog {
  /** Takes the lines in place of the file, where an engine keeps the log. */
  static print?: (lines: string[]) => void
  private lines: string[] = []
  private room = { ...MAX_BATCH }
  private dropped = 0
  private timer?: Timer
  private lastRefusal?: string
  private secrets: string[] = []

  private readonly identity: string

  constructor(private readonly app: string) {
    this.identity = identityOf(app)
  }

  /** Output comes a line at a time, so each line of a secret is hidden by itself, as is its form in JSON and URLs. */
  hide(values: string[]): void {
    const forms = values.flatMap((value) => [
      ...value.split(/\r?\n/),
      JSON.stringify(value).slice(1, -1),
      encodeURIComponent(value.toWellFormed()),
    ])
    this.secrets = [...new Set([...this.secrets, ...forms])]
      .filter((form) => form.trim().length >= MIN_SECRET)
      .sort((a, b) => b.length - a.length)
  }

  redact(text: string): string {
    return this.secrets.reduce((hidden, secret) => hidden.replaceAll(secret, '[secret]'), text)
  }

  private add(kind: LogKind, text: string): void {
    const entry: LogEntry = {
      time: new Date().toISOString(),
      kind,
      text: shorten(this.redact(text), MAX_TEXT),
    }
    this.lines.push(JSON.stringify(entry))
    this.room.characters -= entry.text.length
  }

  write(kind: LogKind, text: string): void {
    if (this.room.lines-- > 0 && this.room.characters > 0) this.add(kind, text)
    else this.dropped++
    if (kind === 'error' || kind === 'out') this.explainWall(text)
    this.timer ??= setTimeout(() => this.flush(), FLUSH_MS)
  }

  private explainWall(text: string): void {
    const refusal = this.room.lines > 0 && explainRefusal(this.app, text.slice(0, MAX_TEXT))
    if (refusal && refusal !== this.lastRefusal) this.add('nose', refusal)
    this.lastRefusal = refusal || this.lastRefusal
  }

  /** The text is made only if there is room for it. */
  request(kind: LogKind, text: () => string): void {
    if (this.room.requests-- > 0) this.write(kind, text())
    else this.dropped++
  }

  flush(): void {
    clearTimeout(this.timer)
    if (this.dropped)
      this.add('nose', `… and ${plural(this.dropped, 'more line')}, which came too fast to keep`)
    const lines = this.lines.splice(0)
    this.timer = undefined
    this.room = { ...MAX_BATCH }
    this.dropped = 0
    // The name may be another project's by now.
    if (lines.length === 0 || identityOf(this.app) !== this.identity) return
    if (AppLog.print) return AppLog.print(lines)
    try {
      claimState(this.app)
    } catch {
      // The disk is full, and the lines are lost with it.
      return
    }
    appendLog(appLogFile(this.app), lines)
  }
}

// Sends a runner's output to the supervisor, in batches when there is much. It applies backpressure, so that
// a command cannot print faster than Redis stores.

import type { Output } from '../../../shared/protocol/messages'
import { plural } from '../../../shared/values/print'
import type { FromRunner } from './messages'

/** In each time window, this many pieces are sent one by one. The rest are joined into batches. */
const WINDOW = { ms: 50, pieces: 50 }
const BATCH = 64_000
/** With this many characters sent but not yet stored, `show` returns a promise for the command to wait on. */
const WAIT_AT = 256_000
/** `console.log` in a busy loop cannot wait, so past this its text is dropped, and counted. */
const DROP_AT = 4_000_000

export class Outbox {
  private held = ''
  private timer?: Timer
  private windowStart = 0
  private pieces = 0
  private unstored = 0
  private dropped = 0
  private room?: PromiseWithResolvers<void>

  constructor(private readonly send: (message: FromRunner) => void) {}

  private post(output: Output, how: 'line' | 'partial' | 'replace'): void {
    // Add a fixed overhead, so that a flood of tiny messages is limited too.
    const size = 200 + (typeof output === 'string' ? output : JSON.stringify(output)).length
    if (this.admit(size)) this.send({ type: 'show', output, size, how })
  }

  private admit(size: number): boolean {
    if (this.unstored > DROP_AT) this.dropped += size
    else this.unstored += size
    return this.dropped === 0 || this.unstored <= DROP_AT
  }

  flush(): void {
    clearTimeout(this.timer)
    this.timer = undefined
    const text = this.held
    this.held = ''
    if (text) this.post(text.replace(/\n$/, ''), text.endsWith('\n') ? 'line' : 'partial')
  }

  /** Sends the pending batch, and tells the user if any output was dropped. */
  finish(): void {
    this.flush()
    if (this.dropped === 0) return
    this.send({
      type: 'show',
      output: `… about ${plural(this.dropped, 'character')} came too fast, and are not shown`,
      size: 0,
      how: 'line',
    })
    this.dropped = 0
  }

  show(output: Output, how: 'line' | 'partial' | 'replace'): Promise<void> | undefined {
    const now = performance.now()
    if (now - this.windowStart > WINDOW.ms) {
      this.windowStart = now
      this.pieces = 0
    }
    if (typeof output !== 'string' || how === 'replace' || ++this.pieces <= WINDOW.pieces) {
      this.flush()
      this.post(output, how)
    } else {
      this.held += how === 'line' ? `${output}\n` : output
      if (this.held.length > BATCH) this.flush()
      else this.timer ??= setTimeout(() => this.flush(), WINDOW.ms / 2)
    }
    if (this.unstored < WAIT_AT) return undefined
    this.room ??= Promise.withResolvers()
    return this.room.promise
  }

  message(message: { type: string }, size: number): void {
    this.flush()
    if (this.admit(size + 200)) this.send({ type: 'send', message, size: size + 200 })
  }

  stored(size: number): void {
    this.unstored -= size
    if (this.unstored < WAIT_AT) this.release()
  }

  release(): void {
    this.room?.resolve()
    this.room = undefined
  }
}

import type { Logger } from 'pino'
import { messageOf } from '../../../shared/base/problem'
import { Queue } from '../../../shared/base/queue'
import type { SessionStore, Write } from '../../../shared/fleet/sessions'

/** Characters a millisecond: as fast as a page can draw, and gentle on an SD card. */
const RATE = 2000
/** Below this, output is never slowed. */
const BURST = 200_000

/** Writes to one session's log, in order. While Redis is down, writes wait for it. */
export class LogWriter {
  private readonly queue = new Queue()
  private freeAt = 0

  constructor(
    private readonly store: SessionStore,
    private readonly log: Logger,
  ) {}

  /** Returns whether it was stored. Redis refuses writes when its memory is full. */
  write(write: Write): Promise<boolean> {
    return this.queue.run(async () => {
      try {
        await this.store.write(write)
        return true
      } catch (error) {
        this.log.error(`Could not store a session's output: ${messageOf(error)}`)
        return false
      }
    })
  }

  /** Retries until Redis has room. For writes that must not be lost, such as a line's result. */
  async writeUntilStored(write: Write): Promise<void> {
    while (!(await this.write(write))) await Bun.sleep(1000)
  }

  /** A rate-limited write: resolves when the session may send more output. */
  async paced(write: Write, size: number): Promise<void> {
    this.freeAt = Math.max(this.freeAt, performance.now() - BURST / RATE) + size / RATE
    const wait = this.freeAt - performance.now()
    await Promise.all([this.write(write), wait > 1 && Bun.sleep(wait)])
  }

  /** Called for each new line, so that the last one's output does not slow it. */
  resetPace(): void {
    this.freeAt = 0
  }
}

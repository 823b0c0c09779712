// Times the loops that guard-loops.ts has marked, and ends one that keeps the page from doing anything else.

import { Problem } from '../../base/problem'

/** How long a loop may hold the page. A game may take longer to start, as when it generates a world. */
export const LOOP_SECONDS = { playing: 3, starting: 10 }
/** A longer gap between two checks counts as this, since it may be a `prompt()` or a laptop asleep. */
const MAX_GAP_MS = 1000
/** The loop that has itself run for the whole time is the one to blame. After this much more, the longest is. */
const GRACE_MS = 2000

export class Watchdog {
  /** Time spent in loops, in milliseconds. */
  private clock = 0
  private checkedAt = 0
  /** The clock when the page last had a turn. Unset until a loop is checked again. */
  private busySince?: number
  private longest = { place: '', ms: 0 }
  /** Messages, unlike timers, are not held back in a hidden tab. */
  private readonly turns = new MessageChannel()

  /** `stuck` hears of the error too, because the game may catch it. */
  constructor(
    private readonly seconds: () => number,
    private readonly stuck: (problem: Problem) => void,
    private readonly now: () => number = Date.now,
  ) {
    this.turns.port1.onmessage = () => this.rest()
  }

  rest(): void {
    this.busySince = undefined
  }

  /** A loop keeps what its first check gives, and passes it to the later ones. */
  readonly check = (place: string, since?: number): number => {
    const now = this.now()
    if (this.busySince === undefined) {
      this.busySince = this.clock
      this.longest = { place, ms: 0 }
      this.turns.port2.postMessage(null)
    } else this.clock += Math.max(0, Math.min(now - this.checkedAt, MAX_GAP_MS))
    this.checkedAt = now
    const [seconds, busy] = [this.seconds(), this.clock - this.busySince]
    const own = Math.min(busy, this.clock - (since ?? this.clock))
    if (own >= this.longest.ms) this.longest = { place, ms: own }
    if (own < seconds * 1000 && busy < seconds * 1000 + GRACE_MS) return since ?? this.clock
    const problem = new Problem(
      `A loop ran for ${seconds} seconds without ending, so the game was stopped\nat ${this.longest.place}`,
    )
    this.stuck(problem)
    throw problem
  }

  close(): void {
    this.turns.port1.close()
  }
}

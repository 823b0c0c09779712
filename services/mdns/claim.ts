// One name on one network: it is probed for, announced, and given up if another machine has it (RFC 6762, 8 and 9).

/** In milliseconds. All but `retry` are the RFC's. */
const WAIT = { probe: 250, announce: 1000, afterTie: 1000, retry: 10_000 }
const PROBES = 3
const ANNOUNCEMENTS = 2

export type Step = 'probe' | 'announce'

export class Claim {
  /** The address of the machine that has the name. */
  rival?: string
  private sent = 0

  /** `dueAt` is when the next packet is to be sent. */
  constructor(public dueAt: number) {}

  get isWon(): boolean {
    return this.sent > PROBES
  }

  /** What to send now, if anything. */
  step(now: number): Step | undefined {
    if (now < this.dueAt) return undefined
    this.sent++
    if (!this.isWon) {
      this.dueAt = now + WAIT.probe
      return 'probe'
    }
    this.rival = undefined
    this.dueAt = this.sent < PROBES + ANNOUNCEMENTS ? now + WAIT.announce : Infinity
    return 'announce'
  }

  /** Another machine answered for the name. One that was won is probed for again, since that may be a stale answer. */
  hearAnswer(address: string, now: number): void {
    if (this.sent === 0) return
    if (!this.isWon) this.rival = address
    this.probeAt(this.isWon ? now : now + WAIT.retry)
  }

  /** Another machine is probing too, and its address sorts later, so it goes first. */
  loseTie(now: number): void {
    if (!this.isWon && this.sent > 0) this.probeAt(now + WAIT.afterTie)
  }

  private probeAt(time: number): void {
    this.sent = 0
    this.dueAt = time
  }
}

export const sortsLater = (address: string, other: string): boolean =>
  Buffer.compare(Buffer.from(address.split('.').map(Number)), Buffer.from(other.split('.').map(Number))) > 0

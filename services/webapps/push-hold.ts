// Keeps visitors waiting while a push is on trial: its files are in the folder, and may yet be taken out again.

import { isBuilding } from '../../shared/projects/sites'

const CHECK_MS = 250

export class PushHold {
  private held?: { since: number; turn: PromiseWithResolvers<void>; timer: Timer }

  /** `onEnd` comes before any visitor goes on. */
  constructor(
    private readonly app: string,
    private readonly onEnd: () => void,
  ) {}

  set(isHeld: boolean): void {
    const { held } = this
    this.held = isHeld
      ? {
          since: performance.now(),
          turn: Promise.withResolvers(),
          timer: setInterval(() => this.check(), CHECK_MS),
        }
      : undefined
    if (!held) return
    clearInterval(held.timer)
    held.turn.resolve()
    this.onEnd()
  }

  private check(): void {
    // A push that was killed never lets go, but its lock goes stale.
    if (!isBuilding(this.app)) return void this.set(false)
    this.held!.turn.resolve()
    this.held!.turn = Promise.withResolvers()
  }

  /** When to ask again, for a request that must wait. It waits only until the hold is `patience` old. */
  wait(patience: number): Promise<void> | undefined {
    const { held } = this
    return held && performance.now() - held.since < patience ? held.turn.promise : undefined
  }
}

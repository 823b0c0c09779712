// Keeps workloads running while blows fall, and gathers what their oracles find.
//
// A workload is `{ name, pauseMs, step }`. `step(n)` does one thing, checks all that was acknowledged so far,
// and throws if that is wrong. It gives DONE, or the reason why the fleet did not acknowledge it.

import { until } from '../support/wait'

export const DONE = Symbol('acknowledged')
/** Long enough for every back-off, on a busy machine. */
export const PATIENCE_MS = 120_000

export class Storm {
  /** The blows so far, in words. */
  blows = []
  /** Those since every workload last worked. */
  unsettled = []
  faults = []
  private isOver = false

  constructor(
    workloads,
    private readonly seed = 'none',
  ) {
    this.tallies = workloads.map((workload) => ({ workload, acknowledged: 0, struck: 0, cut: 0, refused: 0 }))
    this.running = this.tallies.map((tally) => this.keepBusy(tally))
  }

  private async keepBusy(tally) {
    const { step, pauseMs } = tally.workload
    try {
      for (let n = 1; !this.isOver && !tally.hasFailed; n++) {
        const [round, begunAt] = [this.blows.length, performance.now()]
        tally.outcome = await step(n, this)
        const wasStruck = this.blows.length > round
        if (wasStruck) tally.struck++
        tally[tally.outcome === DONE ? 'acknowledged' : wasStruck ? 'cut' : 'refused']++
        if (tally.outcome === DONE) tally.workedAt = begunAt
        await Bun.sleep(pauseMs)
      }
    } catch (error) {
      this.fail(tally, error.message)
    }
  }

  private fail(tally, why) {
    const [last = 'none', ...earlier] = this.blows.slice(-4).reverse()
    const when = `seed ${this.seed}, round ${this.blows.length}, victim ${last} (before it: ${earlier.join(', ')})`
    const fault = `${tally.workload.name} failed at ${when}, ${new Date().toISOString()}:\n${why}`
    tally.hasFailed = true
    this.faults.push(fault)
    console.error(fault)
  }

  note(blow) {
    this.blows.push(blow)
    this.unsettled.push(blow)
  }

  /** Waits until each workload has begun and finished a step from now on. */
  async recover() {
    const now = performance.now()
    const stalled = () => this.tallies.filter(({ hasFailed, workedAt = 0 }) => !hasFailed && workedAt < now)
    await until(() => stalled().length === 0, PATIENCE_MS).catch(() => {})
    for (const tally of stalled()) this.fail(tally, `It never worked again: ${String(tally.outcome)}`)
    this.unsettled = []
  }

  async end() {
    await this.recover()
    this.isOver = true
    await Promise.all(this.running.filter((_, i) => !this.tallies[i].hasFailed))
  }
}

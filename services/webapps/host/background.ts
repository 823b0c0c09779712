// Counts the work that an app goes on with after a response, so that it is not stopped half way.

import { wrap } from './wrap'

/** `promised` was given to `waitUntil`, and `noticed` is a timer or a fetch. */
export type Work = 'promised' | 'noticed' | 'none'

/** A longer timer is taken for a schedule, and not for work under way. */
export const MAX_NOTICED_MS = 30_000

const pending = { promised: 0, noticed: 0 }
const timers = new Set<Timer & { _destroyed?: boolean }>()

function count<T>(kind: keyof typeof pending, work: Promise<T>): Promise<T> {
  pending[kind]++
  return work.finally(() => pending[kind]--)
}

export const waitUntil = (work: unknown): void => void count('promised', Promise.resolve(work))

export function pendingWork(): Work {
  for (const timer of timers) if (timer._destroyed || !timer.hasRef()) timers.delete(timer)
  return pending.promised > 0 ? 'promised' : pending.noticed + timers.size > 0 ? 'noticed' : 'none'
}

export function trackWork(): void {
  wrap(globalThis, 'setTimeout', (call, args) => {
    const timer = call(args) as Timer
    if (!(Number(args[1]) > MAX_NOTICED_MS)) timers.add(timer)
    return timer
  })
  wrap(globalThis, 'fetch', (call, args) => count('noticed', call(args) as Promise<unknown>))
  wrap(Bun, 'sleep', (call, args) =>
    Number(args[0]) > MAX_NOTICED_MS ? call(args) : count('noticed', call(args) as Promise<unknown>),
  )
}

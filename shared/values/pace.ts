// Long computations pause now and then, which is when Ctrl-C and the memory limit are noticed.

import { AsyncLocalStorage } from 'node:async_hooks'
import { Stop } from '../base/problem'
import { formatSize } from './print'

/** Short enough that a cancellation lands well within 100 ms. */
const SLICE_MS = 10
/** What one runner may hold. A Pi 5 has 2 GB or more. */
export const MAX_MEMORY = 1_000_000_000
export const OUT_OF_MEMORY = `Out of memory: a command may use ${formatSize(MAX_MEMORY)}`

/** The command line that is running, as far as this layer knows it. shell/task.ts has the rest. */
export const cancellable = new AsyncLocalStorage<{ signal: AbortSignal }>()

let sliceStart = performance.now()

/** An earlier line's variables may fill the memory. A line that adds less than this still runs, and can unset them. */
const ALLOWED_GROWTH = 50_000_000
const memoryAtFirstPause = new WeakMap<object, number>()

function checkMemory(task: object): void {
  const memory = process.memoryUsage.rss()
  if (!memoryAtFirstPause.has(task)) memoryAtFirstPause.set(task, memory)
  if (memory < Math.max(MAX_MEMORY, memoryAtFirstPause.get(task)! + ALLOWED_GROWTH)) return
  Bun.gc(true)
  if (process.memoryUsage().heapUsed > MAX_MEMORY / 2) throw new Stop(OUT_OF_MEMORY)
}

async function pause(): Promise<void> {
  await new Promise((resume) => setImmediate(resume))
  const task = cancellable.getStore()
  task?.signal.throwIfAborted()
  if (task) checkMemory(task)
  sliceStart = performance.now()
}

export const isPauseDue = (): boolean => performance.now() - sliceStart > SLICE_MS

/** Yields to the event loop once the time slice is used up. Until then it gives undefined, so nothing need wait. */
export const pauseIfDue = (): Promise<void> | undefined => (isPauseDue() ? pause() : undefined)

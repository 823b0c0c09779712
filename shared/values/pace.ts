// Long computations pause now and then, which is when Ctrl-C and the memory limit are noticed.

import { Stop } from '../base/problem'
import { tasks } from '../shell/task'
import { formatSize } from './print'

/** Short enough that a cancellation lands well within 100 ms. */
const SLICE_MS = 10
/** What one runner may hold. A Pi 5 has 2 GB or more. */
export const MAX_MEMORY = 1_000_000_000
export const OUT_OF_MEMORY = `Out of memory: a command may use ${formatSize(MAX_MEMORY)}`

let sliceStart = performance.now()

function checkMemory(): void {
  if (process.memoryUsage.rss() < MAX_MEMORY) return
  Bun.gc(true)
  if (process.memoryUsage().heapUsed > MAX_MEMORY / 2) throw new Stop(OUT_OF_MEMORY)
}

async function pause(): Promise<void> {
  await new Promise((resume) => setImmediate(resume))
  const task = tasks.getStore()
  task?.signal.throwIfAborted()
  if (task) checkMemory()
  sliceStart = performance.now()
}

/** A promise to wait for when this slice of time is used up, else nothing. */
export const pauseIfDue = (): Promise<void> | undefined =>
  performance.now() - sliceStart > SLICE_MS ? pause() : undefined

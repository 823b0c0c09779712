// A thread that ends its process when one input takes too much, even inside a regex.

import { writeSync } from 'node:fs'
import { workerData } from 'node:worker_threads'

/** Time is the processor's, so a busy machine changes nothing. The clock is only for waiting without end. */
const CAPS = { cpuSeconds: 5, clockSeconds: 300, bytes: 1_500_000_000 }

const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6
let start = {}

function stop(why) {
  writeSync(1, `${JSON.stringify({ index: start.index, fault: `It took more than ${why}` })}\n`)
  process.kill(process.pid, 'SIGKILL')
}

setInterval(() => {
  const index = Atomics.load(workerData, 0)
  if (index !== start.index) start = { index, cpu: cpuSeconds(), clock: performance.now() }
  if (process.memoryUsage.rss() > CAPS.bytes) stop(`${CAPS.bytes / 1e6} MB of memory`)
  if (cpuSeconds() - start.cpu > CAPS.cpuSeconds) stop(`${CAPS.cpuSeconds} seconds of processor time`)
  if (performance.now() - start.clock > CAPS.clockSeconds * 1000) stop(`${CAPS.clockSeconds} seconds`)
}, 25)

// Tries some of one target's inputs, and prints a line of JSON for each.

import { writeSync } from 'node:fs'
import { Worker } from 'node:worker_threads'
import { randomFor } from './mutate'

const [name, seed, from, to] = process.argv.slice(2)
const { make, check } = await import(`./targets/${name}`)
const current = new Int32Array(new SharedArrayBuffer(4)).fill(Number(from))
new Worker(new URL('./watchdog.ts', import.meta.url), { workerData: current })
const report = (line) => writeSync(1, `${JSON.stringify(line)}\n`)
console.log = () => {}

for (let index = Number(from); index < Number(to); index++) {
  Atomics.store(current, 0, index)
  const input = await make(randomFor(`${name} ${seed} ${index}`))
  try {
    report({ index, isAccepted: await check(input) })
  } catch (error) {
    report({ index, fault: String(error.stack ?? error).slice(0, 1500) })
  }
}
process.exit()

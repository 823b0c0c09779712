// `npm run test:fuzz [TARGET…]`. SEED changes the inputs, and FUZZ=10 tries ten times as many.
// A target has `make(random)`, which gives an input, and `check(input)`, which throws at a fault and
// otherwise says whether the input was accepted.

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { randomFor } from './mutate'

/** About 30 seconds in all. */
const INPUTS = {
  shrimp: 500,
  reef: 400,
  csv: 600,
  redirects: 1000,
  headers: 1000,
  cartridge: 300,
  backup: 200,
}

const seed = process.env.SEED ?? '64'
const saved = join(tmpdir(), 'nose-fuzz')
const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('NOSE_'))

/** Gives the outcome of each input from `from` on, up to the one that ends the process. */
async function tryInChild(name, from, to) {
  const folder = mkdtempSync(join(tmpdir(), 'nose-fuzz-'))
  const child = Bun.spawn([process.execPath, join(import.meta.dir, 'child.ts'), name, seed, from, to], {
    cwd: folder,
    env: {
      ...Object.fromEntries(inherited),
      NOSE_DIR: join(folder, 'home/nose'),
      NOSE_STATE: join(folder, 'home/state'),
    },
  })
  const outcomes = Bun.JSONL.parse(await child.stdout.text())
  if ((await child.exited) !== 0 && !outcomes.at(-1)?.fault?.startsWith('It took'))
    outcomes.push({ index: from + outcomes.length, fault: 'The process crashed' })
  rmSync(folder, { recursive: true })
  return outcomes
}

async function reportFault(name, { index, fault }) {
  const { make } = await import(`./targets/${name}`)
  const file = join(saved, `${name}-${seed}-${index}`)
  mkdirSync(saved, { recursive: true })
  writeFileSync(file, await make(randomFor(`${name} ${seed} ${index}`)))
  console.log(`FAULT in ${name}, SEED=${seed}, input ${index}, saved as ${file}\n${fault}\n`)
  process.exitCode = 1
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(INPUTS)) {
  if (!Object.hasOwn(INPUTS, name)) throw new Error(`The targets are ${Object.keys(INPUTS).join(', ')}`)
  const count = Math.ceil(INPUTS[name] * Number(process.env.FUZZ ?? 1))
  let [next, accepted, faults] = [0, 0, 0]
  // More than a few are nearly always the same fault again.
  while (next < count && faults < 20) {
    for (const outcome of await tryInChild(name, next, count)) {
      next = outcome.index + 1
      if (outcome.isAccepted) accepted++
      if (outcome.fault && ++faults <= 20) await reportFault(name, outcome)
    }
  }
  console.log(`${name}: ${next} inputs, ${accepted} accepted, ${faults} faults`)
}

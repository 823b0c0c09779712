// `bun run bench [PART…]`: every speed and memory target, beside its peer in the same run.

import { cpus } from 'node:os'
import { removeScratch } from '../support/scratch'
import { ensureTestTools } from '../support/tools'
import { missed } from './report'

const PARTS = [
  'language',
  'start',
  'data',
  'terminal',
  'editor',
  'webapps',
  'git',
  'tunnel',
  'games',
  'load',
  'compose',
]
const asked = process.argv.slice(2)
const unknown = asked.find((part) => !PARTS.includes(part))
if (unknown) throw new Error(`There is no part named ${unknown}. The parts are: ${PARTS.join(', ')}`)

for (const name of Object.keys(process.env))
  if (/^(?:NOSE_|NO_DNS|BUN_HOT)/.test(name)) delete process.env[name]
await ensureTestTools()
console.log(`${cpus().length} cores of ${cpus()[0].model}, Bun ${Bun.version}`)
try {
  for (const part of asked.length > 0 ? asked : PARTS) {
    console.log(`\n${part}`)
    await (await import(`./${part}.ts`)).default()
  }
} finally {
  removeScratch()
}
console.log(missed.length > 0 ? `\nMissed: ${missed.join('; ')}` : '\nEvery target holds.')
process.exit(missed.length > 0 ? 1 : 0)

// For targets that write files. NOSE_DIR and NOSE_STATE are in `home`, in the folder that the child runs in.

import { deepEqual, equal } from 'node:assert/strict'
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'

/** Runs `work` on an empty home, and checks that it wrote only in those two folders. */
export async function inEmptyHome(work) {
  for (const folder of ['home', 'outside']) {
    rmSync(folder, { recursive: true, force: true })
    mkdirSync(folder)
  }
  writeFileSync('outside/file', 'as it was')
  const outcome = await work()
  const strays = (folder, known) => readdirSync(folder).filter((name) => !known.includes(name))
  deepEqual(
    [
      strays('.', ['home', 'outside', 'input']),
      strays('home', ['nose', 'state']),
      strays('outside', ['file']),
    ],
    [[], [], []],
  )
  equal(readFileSync('outside/file', 'utf8'), 'as it was')
  return outcome
}

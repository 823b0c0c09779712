#!/bin/sh
// 2>/dev/null; self=$(readlink -f "$0") && . "${self%/*}/without-node.sh"
// The line above is a comment to Node, and to the shell it is all that this file does.

// The `nose` command. The work is in main.ts.

import { startBun } from './bootstrap.mjs'

/** If the fleet fails after an upgrade, how long to wait for the rollback's signal. Longer than the health check. */
const ROLLBACK_MS = 180_000

let current
let restartedAt = 0
let isRestarting = false
let wake = () => {}

// An upgrade sends this to have the fleet started again, from the code that is on the disk now.
process.on('SIGUSR2', () => {
  isRestarting = true
  restartedAt = Date.now()
  current.stop()
  wake()
})
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => {
    isRestarting = false
    restartedAt = 0
    wake()
  })
}

do {
  isRestarting = false
  current = startBun('ops/main.ts', process.argv.slice(2))
  process.exitCode = await current.exited
  if (!isRestarting && restartedAt && process.exitCode !== 0) {
    await new Promise((resume) => {
      wake = resume
      setTimeout(resume, restartedAt + ROLLBACK_MS - Date.now())
    })
  }
} while (isRestarting)
process.exit()

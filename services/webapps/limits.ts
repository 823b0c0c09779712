// How much an app may use, and for how long.

import { MAX_NOTICED_MS } from './host/background'

/** How often each running app is checked. */
export const CHECK_MS = 250

export const APP_LIMITS = {
  /** For its process and all that it starts. */
  memory: 512_000_000,
  /** A program may compile or migrate before it listens. */
  startMs: { module: 30_000, program: 60_000 },
  stuckMs: 10_000,
  idleMs: 300_000,
  /** How long after its last response a process is kept for work that goes on. A program's work is `unseen`. */
  workMs: { none: 0, unseen: 10_000, noticed: MAX_NOTICED_MS, promised: 600_000 },
  /** A replaced process loses what reconnects by itself soon, and is given long for all else. */
  retired: { socketsMs: 1000, quietStreamMs: 10_000, requestsMs: 600_000 },
  /** A job that never ends would keep all its later runs from starting. */
  jobMs: 3_600_000,
  /** For the requests of a process that must stop before its successor can start. New requests wait meanwhile. */
  makeWayMs: 5000,
  /** Between SIGTERM, on which an app may tidy up, and SIGKILL. */
  graceMs: 2000,
}

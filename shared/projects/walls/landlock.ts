// The wall under Compose, where bubblewrap is not allowed. Users of their own keep apps from the sockets,
// and Landlock keeps them from the other projects, whatever the files' modes are.

import { join } from 'node:path'
import type { Spawn } from '../user-code'
import type { Places } from './places'

export type Entry = { command: string[]; cwd: string; read: string[]; write: string[] }

/** The app's variables pass under this prefix, so that none acts on the Bun that raises the wall. */
export const PASSED = 'NOSE_PASSED_'

export function inLandlock({ command, cwd, env }: Spawn, places: Places): Spawn {
  const entry: Entry = {
    command,
    cwd,
    read: [...places.system, ...places.readable, '/proc'],
    write: [...places.writable, ...places.allowed, '/dev', '/tmp'],
  }
  return {
    command: [
      process.execPath,
      '--no-env-file',
      join(import.meta.dir, 'enter-landlock.ts'),
      JSON.stringify(entry),
    ],
    cwd: '/',
    env: Object.fromEntries(Object.entries(env).map(([name, value]) => [PASSED + name, value])),
  }
}

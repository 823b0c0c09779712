// A lock between processes. It is SQLite's file lock, since Bun has no `flock`: the kernel releases it when
// its holder dies, so it needs no time-out and is never taken from a holder that is only slow.

import { Database } from 'bun:sqlite'
import { errorCode } from './problem'

const POLL_MS = 20

function tryLock(file: Database): boolean {
  try {
    // With no journal, locking writes nothing, and so works on a full disk.
    file.run('PRAGMA journal_mode = OFF')
    file.run('BEGIN EXCLUSIVE')
    return true
  } catch (error) {
    if (errorCode(error) === 'SQLITE_BUSY') return false
    throw error
  }
}

/** Waits for the lock, and holds it during `work`. `path` is an empty file, made if need be and never removed. */
export async function withLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  using file = new Database(path)
  while (!tryLock(file)) await Bun.sleep(POLL_MS)
  return await work()
}

import { constants, Database } from 'bun:sqlite'
import { realpathSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { Problem } from '../base/problem'
import { dataBoundsOf } from '../projects/bounds'
import { dataPath, projectName } from './project'

const FORMAT_VERSION = 1

function openState(): Database {
  const path = dataPath('state.db')
  if (process.env.NOSE_DATA || !dataBoundsOf(projectName())) return new Database(path)
  // SQLite opens the path itself, so it is SQLite that must refuse a link made at the last moment.
  const { SQLITE_OPEN_READWRITE, SQLITE_OPEN_CREATE, SQLITE_OPEN_NOFOLLOW } = constants
  return new Database(
    join(realpathSync(dirname(path)), 'state.db'),
    SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOFOLLOW,
  )
}

// SQLite, because an app and a command may write at the same moment. It is opened for each call,
// so that a renamed project or a restored backup is never written through a stale handle.
function withState<T>(work: (db: Database) => T): T {
  using db = openState()
  db.run('PRAGMA busy_timeout = 5000')
  const { user_version: version } = db.query('PRAGMA user_version').get() as { user_version: number }
  if (version > FORMAT_VERSION) throw new Problem('This project’s state was written by a newer NOSE Pluto')
  if (version === 0)
    db.run(
      `CREATE TABLE IF NOT EXISTS state (key TEXT PRIMARY KEY, json TEXT); PRAGMA user_version = ${FORMAT_VERSION}`,
    )
  return work(db)
}

/** The value kept under this key for the current project, or undefined. */
export function getState<T = unknown>(key: string): T | undefined {
  const row = withState(
    (db) => db.query('SELECT json FROM state WHERE key = ?').get(key) as { json: string } | null,
  )
  return row ? JSON.parse(row.json) : undefined
}

/** Keeps any value that JSON can hold. `undefined` removes the key. */
export function setState(key: string, value: unknown): void {
  withState((db) =>
    value === undefined
      ? db.run('DELETE FROM state WHERE key = ?', [key])
      : db.run('INSERT OR REPLACE INTO state VALUES (?, ?)', [key, JSON.stringify(value)]),
  )
}

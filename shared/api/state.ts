import { Database } from 'bun:sqlite'
import { Problem } from '../base/problem'
import { dataPath } from './project'

const FORMAT_VERSION = 1

// SQLite, because an app and a command may write at the same moment. It is opened for each call,
// so that a renamed project or a restored backup is never written through a stale handle.
function withState<T>(work: (db: Database) => T): T {
  using db = new Database(dataPath('state.db'))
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

// The guestbook's data, which the app, the command and the job share.

import { Database } from 'bun:sqlite'
import { EventEmitter } from 'node:events'
import { dataPath } from '@/project'

export type Entry = { id: number; name: string; message: string; signed: string }

export const db: Database = new Database(dataPath('guestbook.db'))
db.run('PRAGMA busy_timeout = 5000')
db.run(`CREATE TABLE IF NOT EXISTS entries (
  id INTEGER PRIMARY KEY, name TEXT, message TEXT, signed TEXT DEFAULT CURRENT_TIMESTAMP)`)

export const news: EventEmitter = new EventEmitter().setMaxListeners(0)

export const entries = (after = 0): Entry[] =>
  db.query<Entry, [number]>('SELECT * FROM entries WHERE id > ? ORDER BY id DESC LIMIT 200').all(after)

export function sign(name: string, message: string): void {
  db.run('INSERT INTO entries (name, message) VALUES (?, ?)', [name, message])
  news.emit('signed')
}

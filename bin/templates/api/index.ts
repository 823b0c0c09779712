// A JSON API for a to-do list, kept in SQLite.

import { Database } from 'bun:sqlite'
import { Hono } from 'hono'
import { dataPath } from '@/project'

const db = new Database(dataPath('todos.db'))
db.run('CREATE TABLE IF NOT EXISTS todos (id INTEGER PRIMARY KEY, text TEXT NOT NULL)')

const app = new Hono()

app.get('/', (c) => c.json({ routes: ['GET /todos', 'POST /todos {"text"}', 'DELETE /todos/:id'] }))

app.get('/todos', (c) => c.json(db.query('SELECT * FROM todos').all()))

app.post('/todos', async (c) => {
  const text = (await c.req.json<{ text?: unknown }>().catch(() => null))?.text
  if (typeof text !== 'string' || !text || text.length > 1000)
    return c.json({ error: 'Send {"text": "up to 1000 characters"}' }, 400)
  return c.json(db.query('INSERT INTO todos (text) VALUES (?) RETURNING *').get(text), 201)
})

app.delete('/todos/:id', (c) => {
  const { changes } = db.run('DELETE FROM todos WHERE id = ?', [c.req.param('id')])
  return changes ? c.body(null, 204) : c.json({ error: 'There is no such to-do' }, 404)
})

export default app

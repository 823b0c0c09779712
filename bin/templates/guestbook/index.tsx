// A family guestbook: a form, SQLite, live updates, an API behind a key, and a nightly job in jobs/.

import { once } from 'node:events'
import { Hono } from 'hono'
import { bearerAuth } from 'hono/bearer-auth'
import { bodyLimit } from 'hono/body-limit'
import { raw } from 'hono/html'
import type { FC } from 'hono/jsx'
import { streamSSE } from 'hono/streaming'
import { type Entry, entries, news, sign } from './book'

const Note: FC<Entry> = ({ name, message, signed }) => (
  <li>
    <p>{message}</p>
    <small>
      {name}, {new Date(`${signed}Z`).toDateString()}
    </small>
  </li>
)

const app = new Hono()

app.get('/', (c) => {
  const all = entries()
  return c.html(
    <>
      {raw('<!doctype html>')}
      <html lang="en">
        <head>
          <meta name="viewport" content="width=device-width" />
          <title>Guestbook</title>
          <link rel="stylesheet" href="/style.css" />
          <script type="module" src="/live.js" />
        </head>
        <body>
          <h1>Guestbook</h1>
          <form method="post" action="/sign">
            <label>
              Name <input name="name" required maxlength={60} />
            </label>
            <label>
              Message <textarea name="message" required maxlength={1000} />
            </label>
            <button type="submit">Sign</button>
          </form>
          <ul data-after={all[0]?.id ?? 0}>
            {all.map((entry) => (
              <Note {...entry} />
            ))}
          </ul>
        </body>
      </html>
    </>,
  )
})

app.post('/sign', bodyLimit({ maxSize: 20_000 }), async (c) => {
  const form = await c.req.parseBody()
  const [name, message] = [String(form.name ?? '').trim(), String(form.message ?? '').trim()]
  if (!name || !message) return c.text('A name and a message, please', 400)
  sign(name, message)
  return c.redirect('/', 303)
})

app.get('/live', (c) =>
  streamSSE(c, async (stream) => {
    let after = Number(c.req.header('last-event-id') ?? c.req.query('after')) || 0
    await stream.write(': hello\n\n')
    for (const { signal } = c.req.raw; !signal.aborted; ) {
      const next = once(news, 'signed', { signal }).catch(() => {})
      for (const entry of entries(after).reverse()) {
        await stream.writeSSE({ id: String(entry.id), data: String(<Note {...entry} />) })
        after = entry.id
      }
      await next
    }
  }),
)

// Give it a key with: secret set API_KEY
app.use('/api/*', bearerAuth({ verifyToken: (key) => key === process.env.API_KEY }))
app.get('/api/entries', (c) => c.json(entries()))

export default app

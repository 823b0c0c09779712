// Your webapp. Save this file, and it is live.

import { Hono } from 'hono'
import { raw } from 'hono/html'
import { projectName } from '@/project'

const app = new Hono()

app.get('/', (c) =>
  c.html(
    <>
      {raw('<!doctype html>')}
      <html lang="en">
        <head>
          <meta name="viewport" content="width=device-width" />
          <title>{projectName()}</title>
          <link rel="stylesheet" href="/style.css" />
        </head>
        <body>
          <h1>Hello from {projectName()}!</h1>
          <p>
            To change this page, type <code>edit index.tsx</code>
          </p>
        </body>
      </html>
    </>,
  ),
)

export default app

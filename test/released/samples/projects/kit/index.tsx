import { execSync } from 'node:child_process'
import { Hono } from 'hono'
import { streamSSE } from 'hono/streaming'
import { NOSE_DIR } from '@/config'
import { dataPath, projectName } from '@/project'
import { getState } from '@/state'
import { motto } from './lib/motto'

// A second server, as for metrics. The default export is still the app.
Bun.serve({ hostname: '127.0.0.1', port: Number(process.env.SIDE_PORT), fetch: () => new Response('the side port') })

const app = new Hono()
app.get('/', (c) => c.html(<h1 class="motto">{motto}</h1>))
app.get('/style.css', (c) => c.text('pub/ comes first'))
app.get('/project', async (c) =>
  c.json({
    names: [projectName(), NOSE_DIR, process.cwd()],
    state: [getState('from'), getState('job')],
    file: await Bun.file(dataPath('shared.txt')).text(),
  }),
)
app.get('/env', async (c) =>
  c.json({
    own: [process.env.GREETING, process.env.TOKEN],
    children: [
      await new Response(Bun.spawn(['printenv', 'TOKEN']).stdout).text(),
      execSync('printenv TOKEN').toString(),
      await Bun.$`printenv TOKEN`.text(),
    ],
  }),
)
app.post('/form/:id', async (c) => c.json({ id: c.req.param('id'), ...(await c.req.parseBody()) }, 201))
app.get('/events', (c) =>
  streamSSE(c, async (stream) => {
    for (const data of ['one', 'two']) await stream.writeSSE({ data })
  }),
)
app.get('/socket', (c) => (c.env.upgrade(c.req.raw, { data: { name: 'kit' } }) ? c.body(null) : c.text('no', 426)))

export const websocket = { message: (socket, text) => socket.send(`${socket.data.name} heard ${text}`) }
export const awake = true
export default app

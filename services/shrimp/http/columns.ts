// The route by which Tab finds the columns that reach a stage of a pipe.

import { join } from 'node:path'
import { Hono } from 'hono'
import { Queue } from '../../../shared/base/queue'
import { run } from '../../../shared/base/run'
import { bunFor } from '../../../shared/projects/user-code'

/** Room for a busy Pi. The pipe has a process of its own, so even an endless one is stopped. */
const SAMPLE_MS = 10_000

const samplings = new Queue()

export const columns = new Hono().post('/', async (c) => {
  const { command, env } = bunFor(join(import.meta.dir, 'sample-pipe.ts'))
  const options = { input: await c.req.text(), env: { ...process.env, ...env }, timeout: SAMPLE_MS }
  const { output, code } = await samplings.run(() => run(command, options))
  return c.json(code === 0 ? JSON.parse(output) : [])
})

// What games keep between plays, such as high scores: a file for each game's name.

import { mkdir } from 'node:fs/promises'
import { Hono } from 'hono'
import { StoredFile } from '../../../shared/base/files'
import { Problem } from '../../../shared/base/problem'
import { statePath } from '../../../shared/config/paths'
import { MAX_SAVE_LENGTH } from '../../../shared/protocol/messages'

const savesOf = (game = ''): StoredFile<{ saved: unknown }> =>
  new StoredFile(statePath('shrimp', 'games', `${encodeURIComponent(game)}.json`))

export const gameSaves = new Hono()
  .get('/', async (c) => c.json((await savesOf(c.req.query('game')).read())?.saved ?? {}))
  .put('/', async (c) => {
    if (!(Number(c.req.header('content-length')) <= MAX_SAVE_LENGTH * 3))
      throw new Problem(`A game can save at most ${MAX_SAVE_LENGTH} characters`)
    await mkdir(statePath('shrimp', 'games'), { recursive: true })
    await savesOf(c.req.query('game')).write({ saved: await c.req.json() })
    return c.json({})
  })

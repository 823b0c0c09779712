// The editor's routes about a whole project. Those for a single file are in http/files.ts.

import { type Context, Hono } from 'hono'
import * as v from 'valibot'
import { messageOf, type Problem } from '../../../shared/base/problem'
import { projectDir } from '../../../shared/config/paths'
import type { Bus } from '../../../shared/fleet/bus'
import { ownFiles } from '../../../shared/projects/own-files'
import { checkProject } from '../../../shared/projects/projects'
import { isScript, MAX_CHECKED_LENGTH } from '../../../shared/protocol/editor'
import { check } from '../../../shared/protocol/requests'
import type { Rebuilds } from '../upkeep/rebuilds'
import { endOfLog, outcomeOfSave } from './app-news'
import { Checkers } from './checkers'
import { searchFolder } from './search'

const Script = v.pipe(v.string(), v.startsWith('/'), v.check(isScript, 'not a script'))
const Question = v.object({
  method: v.picklist([
    ...['diagnostic', 'completion', 'hover', 'signatureHelp', 'definition', 'rename', 'formatting'].map(
      (name) => `textDocument/${name}`,
    ),
    'completionItem/resolve',
  ]),
  path: Script,
  params: v.looseObject({}),
  documents: v.record(Script, v.pipe(v.string(), v.maxLength(MAX_CHECKED_LENGTH))),
})

const projectOf = (c: Context): string => checkProject(c.req.query('project') ?? '')

export function editorRoutes(bus: Bus, rebuilds: Rebuilds): Hono {
  const checkers = new Checkers()
  return new Hono()
    .onError((error, c) => c.json({ error: messageOf(error), hint: (error as Problem).hint }, 400))
    .get('/editor-files', (c) => c.json(ownFiles(projectDir(projectOf(c)))))
    .get('/editor-search', async (c) =>
      c.json(await searchFolder(projectDir(projectOf(c)), c.req.query('text') ?? '', c.req.raw.signal)),
    )
    .get('/editor-log', async (c) => c.json(await endOfLog(projectOf(c), c.req.query('stamp'))))
    .post('/editor-outcome', async (c) => c.json(await outcomeOfSave(projectOf(c), bus, rebuilds)))
    .post('/editor-language', async (c) => {
      const question = check(Question, await c.req.json(), 'question')
      return Response.json((await checkers.ask(projectOf(c), question, c.req.raw.signal)) ?? null)
    })
    .delete('/editor-language', (c) => {
      checkers.stop(c.req.query('project') ?? '')
      // Lists of completions are large, and an idle service would not collect them for a long time.
      Bun.gc(true)
      return c.json(null)
    })
}

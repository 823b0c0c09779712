import { mkdirSync } from 'node:fs'
import type { Hono } from 'hono'
import { allCommands } from '../../shared/commands/catalog'
import { checkProjectName, DEFAULT_PROJECT } from '../../shared/config/names'
import { projectDir } from '../../shared/config/paths'
import { serveFiles } from '../../shared/fleet/files-socket'
import type { Context, Service } from '../../shared/fleet/service'
import { listApps } from '../../shared/projects/webapp'
import type { Catalog } from '../../shared/protocol/messages'
import { gitRoutes, settleCutOffPushes } from './git/routes'
import { files, ownersFont } from './http/files'
import { Supervisor } from './supervisor/supervisor'
import { watchDisk } from './upkeep/full-disk'
import { Rebuilds } from './upkeep/rebuilds'
import { startUpkeep } from './upkeep/upkeep'

function catalog(project: string): Catalog {
  // A tab needs the examples' code, but not their files and values.
  const shapes = allCommands(checkProjectName(project)).map(({ shape }) => ({
    ...shape,
    examples: shape.examples.map(({ code }) => ({ code })),
  }))
  return { shapes, apps: listApps(), hasFont: ownersFont() !== undefined }
}

export function startShrimp(context: Context): Service {
  mkdirSync(`${projectDir(DEFAULT_PROJECT)}/bin`, { recursive: true })
  const supervisor = new Supervisor(context)
  void settleCutOffPushes(context)
  files.route('/git', gitRoutes(context))
  const rebuilds = new Rebuilds((data) => context.bus.announce({ type: 'notice', data }))
  const chores = [startUpkeep(context, rebuilds), watchDisk(context)]
  let editor: Promise<Hono> | undefined
  const server = serveFiles({
    async fetch(request: Request): Promise<Response> {
      if (!new URL(request.url).pathname.startsWith('/editor-')) return files.fetch(request)
      // Loaded at the editor's first use, so that it costs nothing until then.
      editor ??= import('./editor/routes').then(({ editorRoutes }) => editorRoutes(context.bus, rebuilds))
      return (await editor).fetch(request)
    },
  })
  context.bus.whenConnected(() => setTimeout(() => context.bus.announce({ type: 'catalog' }), 100))
  return {
    methods: {
      catalog,
      hold: ({ ticket, data }: { ticket: string; data: string }) => supervisor.hold(ticket, data),
      answer: (answer: { session: string; text: string }) => supervisor.answer(answer),
    },
    async stop(): Promise<void> {
      for (const stop of chores) stop()
      await Promise.all([supervisor.stop(), Promise.race([server.stop(), Bun.sleep(500)])])
    },
  }
}

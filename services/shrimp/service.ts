import { mkdirSync } from 'node:fs'
import { allCommands } from '../../shared/commands/catalog'
import { checkProjectName, DEFAULT_PROJECT } from '../../shared/names'
import { projectDir, socketPath } from '../../shared/paths'
import { listApps } from '../../shared/projects'
import type { Catalog } from '../../shared/protocol'
import type { Context, Service } from '../../shared/service'
import { serveOnSocket } from '../../shared/sockets'
import { files, ownersFont } from './files'
import { watchDisk } from './full-disk'
import { Supervisor } from './supervisor/supervisor'
import { startUpkeep } from './upkeep'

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
  const chores = [startUpkeep(context), watchDisk(context)]
  const server = serveOnSocket(socketPath('files', 'files'), files)
  context.bus.whenConnected(() => setTimeout(() => context.bus.announce({ type: 'catalog' }), 100))
  return {
    methods: { catalog, answer: (answer: { session: string; text: string }) => supervisor.answer(answer) },
    async stop(): Promise<void> {
      for (const stop of chores) stop()
      await Promise.all([supervisor.stop(), Promise.race([server.stop(), Bun.sleep(500)])])
    },
  }
}

// Runs an app's entry in this process, whether it exports its handler or listens by itself.

import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { Problem } from '../../../shared/base/problem'
import { failedPage } from '../pages'
import { waitUntil } from './background'
import { type AppModule, serveExport } from './exported'
import type { Ready } from './from-host'
import { captureServers, type Server } from './listen'
import type { Launch } from './messages'
import { portWaitMs } from './port-wait.cjs'

function hasDefaultExport(file: string): boolean {
  try {
    const transpiler = new Bun.Transpiler({ loader: /\.[cm]?ts$/.test(file) ? 'ts' : 'tsx' })
    return transpiler.scan(readFileSync(file)).exports.includes('default')
  } catch {
    // The import says what is wrong with it.
    return false
  }
}

/** Hono's `c.env` is the server, so the project's variables go on it too. */
function addBindings(server: Server, variables: string[]): void {
  const bindings = [...variables, 'NODE_ENV', 'PORT'].map((name) => [name, process.env[name]] as const)
  for (const [name, value] of [...bindings, ['waitUntil', waitUntil] as const])
    if (!(name in server)) Object.defineProperty(server, name, { value, enumerable: true })
}

/** The app may first connect to a database, say. It has failed once it has nothing left to wait for. */
async function untilListening(listening: Promise<void>, file: string): Promise<void> {
  const channel = process.channel as { ref(): void; unref(): void } | undefined
  const idle = new Promise<boolean>((resolve) => process.once('beforeExit', () => resolve(true)))
  channel?.unref()
  const hasEnded = await Promise.race([listening, idle])
  channel?.ref()
  if (hasEnded)
    throw new Problem(
      `${file} neither default-exports an app nor listens for requests`,
      "For example: export default () => 'Hello'",
    )
}

export async function startModule(
  { start, socketFolder, variables }: Launch,
  report: (error: unknown) => void,
): Promise<Ready> {
  const entry = start?.kind === 'module' ? start : undefined
  const file = entry && join(process.cwd(), entry.file)
  const listening = Promise.withResolvers<void>()
  const onPort = Promise.withResolvers<void>()
  let exportsApp: boolean | undefined
  const isExporter = (): boolean => (exportsApp ??= !file || hasDefaultExport(file))
  let socket: string | undefined
  let servers = 0
  let hasPortServer = false

  captureServers({
    // A server on PORT is the app. So is the first on any port, unless the app is the default export.
    socketFor(port) {
      const isOnPort = port === Number(process.env.PORT)
      if (hasPortServer || (!isOnPort && (socket || isExporter()))) return undefined
      if (socket) console.warn('A server that was started before the one on PORT cannot be reached')
      hasPortServer = isOnPort
      return join(socketFolder, `s${servers++}`)
    },
    onListening(server, path) {
      addBindings(server, variables)
      socket = path
      listening.resolve()
      if (hasPortServer) onPort.resolve()
    },
    error(error) {
      report(error)
      return failedPage(500)
    },
  })

  if (file) {
    process.argv.splice(1, Infinity, file, ...entry.args)
    // An index.ts that exports its app may keep `import.meta.main` for running it by hand.
    if (!/^index\.tsx?$/.test(entry.file) || !isExporter()) Object.assign(Bun, { main: file })
  }
  const app: AppModule = file ? await import(file) : { default: () => undefined }
  if (!socket) await serveExport(app, socketFolder)
  if (!socket) await untilListening(listening.promise, entry!.file)
  if (!hasPortServer) await Promise.race([onPort.promise, Bun.sleep(portWaitMs(file!))])
  const awake = app.awake === true || (typeof app.awake === 'number' && app.awake)
  return { type: 'ready', socket: basename(socket!), awake }
}

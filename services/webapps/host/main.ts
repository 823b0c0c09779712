// The process in which one app runs. It imports little, because an app's first request waits for it.

import { watch } from 'node:fs'
import { join } from 'node:path'
import { yieldMemoryFirst } from '../../../shared/base/processes'
import { config } from '../../../shared/config/config'
import { explainFault } from '../../../shared/projects/faults'
import { openUp, openUpData } from '../../../shared/projects/project-state'
import { formatProblem } from '../../../shared/protocol/report'
import { failedPage } from '../pages'
import { type AppModule, handlerOf, visitorOf } from './handler'
import { type ToHost, tell } from './messages'

const { NOSE_ENTRY: entry, NOSE_SOCKET: socket, NOSE_DATA: data = '' } = process.env

const explain = (error: unknown): string => formatProblem(explainFault(error))
const report = (error: unknown): void => tell({ type: 'error', text: explain(error) })

function die(error: unknown): void {
  process.send!({ type: 'fatal', text: explain(error) }, () => process.exit(1))
}

async function runJob({ name, file }: ToHost & { type: 'job' }): Promise<void> {
  try {
    const { default: job } = await import(file)
    if (typeof job !== 'function') throw `${file} has no default export to run`
    await job()
    tell({ type: 'job', name })
  } catch (error) {
    tell({ type: 'job', name, error: explain(error) })
  }
}

async function start(): Promise<void> {
  if (config().inContainer) {
    openUpData(data)
    watch(data, { recursive: true }, (event, name) => event === 'rename' && name && openUp(join(data, name)))
  }
  // A project may have jobs and no index.ts.
  const app: AppModule = entry ? await import(entry) : { default: () => undefined }
  const error = (cause: Error): Response => {
    report(cause)
    return failedPage(500)
  }
  const server = Bun.serve({
    ...handlerOf(app, entry ?? ''),
    error,
    unix: socket,
    idleTimeout: 0,
    maxRequestBodySize: Number.MAX_SAFE_INTEGER,
    development: false,
  } as never)
  Object.defineProperty(server, 'requestIP', { value: visitorOf })

  process.on('message', (message: ToHost) => {
    if (message.type === 'job') void runJob(message)
    else tell({ type: 'pong', open: server.pendingRequests + server.pendingWebSockets })
  })
  tell({ type: 'ready', awake: app.awake === true || (typeof app.awake === 'number' && app.awake) })
}

// Hono reports a route's error this way, and the owner is to get only their own file and line.
const printError = console.error
console.error = (...args: unknown[]): void =>
  args.length === 1 && args[0] instanceof Error ? report(args[0]) : printError(...args)

process.title = `nose-app-${process.env.NOSE_PROJECT}`
process.on('disconnect', () => process.exit(0))
process.on('uncaughtException', die)
process.on('unhandledRejection', report)
yieldMemoryFirst()
await start().catch(die)

// Does what the service asks of an app's process: starts the app, runs its jobs, and says whether it is busy.

import { watch } from 'node:fs'
import { Problem } from '../../../shared/base/problem'
import { preferForOomKill } from '../../../shared/base/processes'
import { grantAccess } from '../../../shared/projects/data-access'
import { explainFault } from '../../../shared/projects/faults'
import { formatProblem } from '../../../shared/protocol/report'
import { pendingWork, trackWork } from './background'
import { type Launch, type ToHost, tell } from './messages'
import { startModule } from './module'
import { addPackageRules } from './packages'
import { becomeApp, warmUp } from './spare'

const explain = (error: unknown): string => formatProblem(explainFault(error))
const report = (error: unknown): void => tell({ type: 'error', text: explain(error) })

function die(error: unknown): void {
  process.send!({ type: 'fatal', text: explain(error) }, () => process.exit(1))
}

async function runJob({ name, file }: ToHost & { type: 'job' }): Promise<void> {
  try {
    const { default: job } = await import(file)
    if (typeof job !== 'function') throw new Problem(`${file} has no default export to run`)
    await job()
    tell({ type: 'job', name })
  } catch (error) {
    tell({ type: 'job', name, error: explain(error) })
  }
}

async function start(launch: Launch): Promise<void> {
  if (launch.app !== process.env.NOSE_PROJECT) becomeApp(launch)
  process.title = `nose-app-${launch.app}`
  if (launch.uid !== undefined) {
    const data = launch.env.NOSE_DATA!
    grantAccess(data)
    watch(data, { recursive: true }, (event, name) => {
      if (event === 'rename' && name) grantAccess(data, [name])
    }).unref()
  }
  addPackageRules()
  if (launch.start?.kind === 'program')
    tell(await (await import('./program')).startProgram(launch.start.command, launch.socketFolder))
  else tell(await startModule(launch, report))
}

// Hono reports a route's error this way, and the owner is to get only their own file and line.
const printError = console.error
console.error = (...args: unknown[]): void =>
  args.length === 1 && args[0] instanceof Error ? report(args[0]) : printError(...args)

process.title = 'nose-spare'
process.on('disconnect', () => process.exit(0))
process.on('uncaughtException', die)
process.on('unhandledRejection', report)
process.on('message', (message: ToHost) => {
  if (message.type === 'start') start(message).catch(die)
  else if (message.type === 'job') void runJob(message)
  // To its whole process group. A signal from outside would end bubblewrap first, and that ends all at once.
  else if (message.type === 'stop') process.kill(0, 'SIGTERM')
  else tell({ type: 'pong', work: pendingWork() })
})
preferForOomKill()
trackWork()
if (!process.env.NOSE_PROJECT) await warmUp()

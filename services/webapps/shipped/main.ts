// Runs one app in the container that `ship` makes: this service's own router and scheduler, with no fleet.

import { pino } from 'pino'
import { messageOf } from '../../../shared/base/problem'
import { clearSockets } from '../app-sockets'
import { Apps } from '../apps'
import { Scheduler } from '../jobs'
import { APP_LIMITS } from '../limits'
import { AppLog } from '../log'
import { OwnAnswers } from '../own-answers'
import { failedPage } from '../pages'
import type { Fields } from '../proxy/fields'
import { Listener } from '../proxy/listener'
import { Router } from '../router'
import { takeSecrets } from './secrets'

/** On a stop, requests and jobs that are under way get this long. The stack file allows 30 seconds. */
const DRAIN_MS = 25_000
const HEALTH_PATH = '/.nose/alive'

const { NOSE_APP: name = '', NOSE_JOBS, NOSE_BEHIND_PROXY, PORT } = process.env
const log = pino({ base: undefined })
const onError = (error: unknown): void => log.error({ err: error }, messageOf(error))

/** With no proxy in front, these headers are the visitor's own claim. */
function describeDirectVisitor(fields: Fields, address: string): void {
  fields.set('x-forwarded-for', address)
  fields.set('x-forwarded-proto', 'http')
}

// The app has the container to itself, and the engine limits its memory.
Object.assign(APP_LIMITS, { idleMs: Infinity, memory: Infinity })
AppLog.print = (lines) => console.log(lines.join('\n'))
await takeSecrets(name)
clearSockets()

const apps = new Apps({ log, bus: { announce() {} } })
const app = apps.get(name)!
const isServing = async (): Promise<boolean> => !app.start || (await app.wake()) !== undefined

// Exiting is what makes an engine roll an update back.
if (!(await isServing())) {
  await apps.stop()
  process.exit(1)
}

const router = new Router(apps, new OwnAnswers(onError))
const scheduler = NOSE_JOBS === 'off' ? undefined : new Scheduler(apps, log)
const listener = new Listener(Number(PORT), {
  onError,
  route(request, peer) {
    if (request.target === HEALTH_PATH)
      return router.own.give(async () => ((await isServing()) ? new Response() : failedPage(503)))
    if (NOSE_BEHIND_PROXY !== '1') describeDirectVisitor(request.fields, peer)
    return router.route(name, request)
  },
})

async function stop(): Promise<void> {
  const deadline = performance.now() + DRAIN_MS
  scheduler?.stop()
  await listener.stop(DRAIN_MS)
  while (app.current?.isInUse && performance.now() < deadline) await Bun.sleep(50)
  await apps.stop()
  process.exit(0)
}
process.once('SIGTERM', stop).once('SIGINT', stop).on('unhandledRejection', onError)

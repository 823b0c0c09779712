// What every service has: a log, the bus, a health check and a graceful stop.

import { writeSync } from 'node:fs'
import { type Logger, pino } from 'pino'
import { messageOf } from '../base/problem'
import { serveOnSocket } from '../base/sockets'
import { config } from '../config/config'
import { socketPath } from '../config/paths'
import { Bus, type Methods } from './bus'
import { ownVitals } from './health'
import type { ServiceName } from './redis'

export type Context = { log: Logger; bus: Bus }
export type Service = { methods?: Methods; stop(): void | Promise<void> }

/** Lines of each service's log that `logs` can show. */
const KEPT_LOG_LINES = 500
/** Time allowed for a graceful stop. Docker sends SIGKILL after ten seconds. */
const STOP_MS = 8000

/** Logs to standard output, and to Redis for the terminal, which cannot reach Docker's logs. */
function createLog(name: ServiceName, bus: () => Bus | undefined): { log: Logger; flush(): void } {
  let unsent: string[] = []
  const flush = (): void => {
    const current = bus()
    if (!current?.isUp) return
    for (const line of unsent.splice(0)) {
      current.redis.rpush(`log:${name}`, line).catch(() => {})
      current.redis.publish(`log:${name}`, line).catch(() => {})
    }
    current.redis.ltrim(`log:${name}`, -KEPT_LOG_LINES, -1).catch(() => {})
  }
  const write = (line: string): void => {
    try {
      writeSync(1, line)
    } catch {
      // A closed or full log must not stop the service.
    }
    unsent = [...unsent.slice(-KEPT_LOG_LINES), line]
    flush()
  }
  return { log: pino({ name, base: undefined, timestamp: pino.stdTimeFunctions.isoTime }, { write }), flush }
}

export async function runService(
  name: ServiceName,
  start: (context: Context) => Service | Promise<Service>,
  instance: string = name,
): Promise<void> {
  let bus: Bus | undefined
  const { log, flush } = createLog(name, () => bus)
  process.title = `nose-${instance}`
  process.on('unhandledRejection', (error) => log.error({ err: error }, messageOf(error)))
  try {
    config()
    bus = new Bus(name)
    const service = await start({ log, bus })

    let stopping = false
    const stop = async (): Promise<void> => {
      if (stopping) return
      stopping = true
      log.info('Stopping')
      const stopped = Promise.try(() => service.stop()).catch((error) => log.error(messageOf(error)))
      await Promise.race([stopped, Bun.sleep(STOP_MS)])
      process.exit(0)
    }
    process.on('SIGTERM', stop).on('SIGINT', stop)
    // `restart` only exits: Docker or the launcher starts it again. The caller sees that by a new `run` ID.
    const run = crypto.randomUUID()
    const restart = (): string => {
      setTimeout(stop, 50)
      return run
    }
    bus.serve({ ...service.methods, vitals: ownVitals, run: () => run, restart })
    bus.whenConnected(flush)
    serveOnSocket(socketPath('health', instance), { fetch: () => new Response(String(process.pid)) })
    log.info('Started')
  } catch (error) {
    log.fatal(messageOf(error))
    process.exit(1)
  }
}

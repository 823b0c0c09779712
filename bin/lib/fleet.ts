// How built-in commands reach the other services.

import { sessionGet } from '@/session'
import { Problem } from '../../shared/base/problem'
import { probe } from '../../shared/base/sockets'
import { config } from '../../shared/config/config'
import { adviceOnUrl, appUrl } from '../../shared/config/names'
import { socketPath } from '../../shared/config/paths'
import type { Bus } from '../../shared/fleet/bus'
import type { ServiceName } from '../../shared/fleet/redis'
import { currentTask } from '../../shared/shell/task'

const CONNECT_MS = 3000

/** Under `nose eval` there may be none. */
export const hasFleet = async (): Promise<boolean> =>
  sessionGet('sessionId') !== 'local' || (await probe(socketPath('redis', 'redis'), CONNECT_MS)) === 'up'

export async function connect(): Promise<Bus> {
  if (!(await hasFleet())) {
    throw new Problem('This command needs a running fleet', 'Start one with nose up, and use nose exec.')
  }
  const bus = new (await import('../../shared/fleet/bus')).Bus('shrimp')
  await Promise.race([new Promise<void>((connected) => bus.whenConnected(connected)), Bun.sleep(CONNECT_MS)])
  return bus
}

export async function withFleet<T>(work: (bus: Bus) => Promise<T>): Promise<T> {
  const bus = await connect()
  return work(bus).finally(() => bus.close())
}

export const askService = <T>(
  service: ServiceName,
  method: string,
  argument?: unknown,
  ms?: number,
): Promise<T> => withFleet((bus) => bus.ask<T>(service, method, argument, ms))

/** An app's address, on the name by which this terminal was reached. */
export function urlOf(app: string): string {
  const { origin, device } = currentTask().session
  return appUrl(app, origin, config().host, device)
}

/** The same, and a line of advice if this device may not find it. */
export const advisedUrlOf = (app: string): string =>
  [urlOf(app), adviceOnUrl(urlOf(app), currentTask().session.device) ?? []].flat().join('\n')

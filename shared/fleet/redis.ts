import { readFileSync } from 'node:fs'
import { Redis } from 'ioredis'
import { Problem } from '../base/problem'
import { socketPath, statePath } from '../config/paths'

export const SERVICES = ['gateway', 'shrimp', 'webapps', 'tunnel', 'mdns'] as const
export type ServiceName = (typeof SERVICES)[number]

export const redisPasswordFile = (service: ServiceName): string => statePath(service, 'redis-password')

/** Connects as the service's own user, and reconnects for as long as Redis is down. */
export function connectRedis(service: ServiceName): Redis {
  const redis = new Redis({
    path: socketPath('redis', 'redis'),
    username: service,
    password: readFileSync(redisPasswordFile(service), 'utf8').trim(),
    // Left on, these would hold commands back and send them again, and a command line could run twice.
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    autoResubscribe: false,
    disableClientInfo: true,
    retryStrategy: () => 100,
  })
  redis.on('error', () => {})
  return redis
}

export const isUp = (redis: Redis): boolean => redis.status === 'ready'

const runs = new WeakMap<Redis, string>()

/** An ID that Redis makes anew each time that it starts. It is asked for once for each connection. */
export async function runOf(redis: Redis): Promise<string> {
  const known = runs.get(redis)
  if (known) return known
  const run = /^run_id:(\w+)/m.exec(await redis.info('server'))![1]!
  if (!runs.has(redis)) redis.once('close', () => runs.delete(redis))
  runs.set(redis, run)
  return run
}

/** Waits until Redis answers, and gives up after `ms`. */
async function whenUp(redis: Redis, ms = Infinity): Promise<void> {
  const deadline = Date.now() + ms
  while (!isUp(redis)) {
    if (Date.now() > deadline || redis.status === 'end')
      throw new Problem('Redis is not answering', 'Look at it with: nose status')
    await Bun.sleep(20)
  }
}

/** Retries `work`, which must be idempotent, while Redis is down, is loading, or cannot write to a full disk. */
export async function persistently<T>(redis: Redis, work: () => Promise<T>, ms = Infinity): Promise<T> {
  for (const deadline = Date.now() + ms; ; await Bun.sleep(20)) {
    await whenUp(redis, ms)
    try {
      return await work()
    } catch (error) {
      // These come from `work` itself, and would come again for ever.
      if ([TypeError, SyntaxError, RangeError].some((kind) => error instanceof kind)) throw error
      if (!(error instanceof Error && error.name === 'ReplyError')) continue
      if (!/LOADING|MISCONF/.test(error.message) || Date.now() > deadline) throw error
    }
  }
}

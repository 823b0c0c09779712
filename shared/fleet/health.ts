import { version } from '../../package.json'
import { config } from '../config/config'
import type { Bus } from './bus'
import { SERVICES } from './redis'

export const VERSION: string = version

export type Vitals = { uptime: number; memory: number; version: string }
export type Health = { name: string; state: 'up' | 'down' | 'off' } & {
  [K in keyof Vitals]: Vitals[K] | null
}

export const ownVitals = (): Vitals => ({
  uptime: Math.round(process.uptime()),
  memory: process.memoryUsage.rss(),
  version: process.env.NOSE_COMMIT ? `${VERSION}+${process.env.NOSE_COMMIT.slice(0, 7)}` : VERSION,
})

async function redisVitals({ redis }: Bus): Promise<Vitals> {
  const late = new Promise<never>((_, reject) => setTimeout(reject, 2000).unref())
  const info = await Promise.race([redis.info(), late])
  const field = (name: string): string => new RegExp(`^${name}:(.*)`, 'm').exec(info)?.[1] ?? ''
  return {
    uptime: Number(field('uptime_in_seconds')),
    memory: Number(field('used_memory_rss')),
    version: field('redis_version'),
  }
}

/** Asks each service for its state. Caddy is left out, since the answer could not arrive without it. */
export function fleetHealth(bus: Bus): Promise<Health[]> {
  const unknown = { uptime: null, memory: null, version: null }
  return Promise.all(
    [...SERVICES, 'redis' as const].map(async (name): Promise<Health> => {
      if (name === 'mdns' && config().noDns) return { name, state: 'off', ...unknown }
      const vitals = name === 'redis' ? redisVitals(bus) : bus.ask<Vitals>(name, 'vitals')
      return vitals.then(
        (found) => ({ name, state: 'up', ...found }),
        () => ({ name, state: 'down', ...unknown }),
      )
    }),
  )
}

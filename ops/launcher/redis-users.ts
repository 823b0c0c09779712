// Each service's Redis ACL: the keys, channels and commands that it uses, and no others.
// The commands that a Lua script calls count as its caller's own.

import type { ServiceName } from '../../shared/fleet/redis'
import { INBOX, STARTED } from '../../shared/fleet/sessions'

type Rights = { keys?: string[]; channels?: string[]; commands?: string[] }

/** The bus, and the service's own log. */
const everyService = (service: ServiceName): Rights => ({
  keys: [`log:${service}`],
  channels: ['reply:*', `ask:${service}`, `news:${service}`, `log:${service}`],
  commands: ['ping', 'info', 'publish', 'subscribe', 'unsubscribe', 'rpush', 'ltrim'],
})

/** What `SessionStore` does for both the gateway and shrimp. */
const SESSION_COMMANDS = [
  ...['eval', 'evalsha', 'multi', 'exec', 'exists', 'del', 'ttl', 'expire', 'lpos', 'lpush'],
  ...['hset', 'hincrby', 'hgetall', 'sadd', 'smembers', 'xadd', 'xlen', 'xrange', 'xdel'],
]

const MORE: Partial<Record<ServiceName, Rights>> = {
  // It posts to the inbox, asks every service for /healthz, and passes their news on to the tabs.
  gateway: {
    keys: ['session:*', INBOX],
    channels: ['session:*', 'ask:*', 'news:*'],
    commands: SESSION_COMMANDS,
  },
  // Commands such as `logs` and `restart` run as this user. CONFIG SET turns persistence off on a full disk.
  // BGREWRITEAOF clears Redis's file of a value that has become a secret.
  shrimp: {
    keys: ['session:*', INBOX, STARTED, 'log:*'],
    channels: ['session:*', 'ask:*', 'log:*'],
    commands: [...SESSION_COMMANDS, 'xread', 'srem', 'hdel', 'lrange', 'config|set', 'bgrewriteaof'],
  },
  // These two follow the added domains.
  tunnel: { channels: ['ask:webapps', 'news:webapps'] },
  mdns: { channels: ['ask:webapps', 'news:webapps'] },
}

export function rightsOf(service: ServiceName, hasChannelRules: boolean): string[] {
  const rules = (kind: keyof Rights, prefix: string): string[] =>
    [everyService(service), MORE[service]]
      .flatMap((rights) => rights?.[kind] ?? [])
      .map((name) => prefix + name)
  const channels = hasChannelRules ? ['resetchannels', ...rules('channels', '&')] : []
  return [...rules('keys', '~'), ...channels, ...rules('commands', '+')]
}

import { expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import { Redis } from 'ioredis'
import { SERVICES } from '../../shared/fleet/redis'
import { useFleet } from '../support/fleet'

const fleet = useFleet()

/** Each command, and the only services that may run it. */
const COMMANDS = [
  [
    ['HGETALL', 'session:a'],
    ['gateway', 'shrimp'],
  ],
  [
    ['RPUSH', 'session:a/recent', 'x'],
    ['gateway', 'shrimp'],
  ],
  [
    ['XLEN', 'inbox'],
    ['gateway', 'shrimp'],
  ],
  [
    ['PUBLISH', 'session:a', '{}'],
    ['gateway', 'shrimp'],
  ],
  [['SMEMBERS', 'started'], ['shrimp']],
  [['EVAL', "return redis.call('SMEMBERS', 'started')", 0], ['shrimp']],
  [['XREAD', 'STREAMS', 'inbox', '0'], ['shrimp']],
  [
    ['LTRIM', 'log:mdns', 0, -1],
    ['shrimp', 'mdns'],
  ],
  [
    ['PUBLISH', 'log:webapps', '{}'],
    ['shrimp', 'webapps'],
  ],
  [
    ['PUBLISH', 'news:tunnel', '{}'],
    ['gateway', 'tunnel'],
  ],
  [
    ['PUBLISH', 'ask:shrimp', '{}'],
    ['gateway', 'shrimp'],
  ],
  [['CONFIG', 'SET', 'appendonly', 'yes'], ['shrimp']],
  [['RPUSH', 'other', 'x'], []],
  [['PUBLISH', 'other', 'x'], []],
  [['SET', 'session:b', 'x'], []],
  [['SCAN', 0], []],
  [['KEYS', '*'], []],
  [['PSUBSCRIBE', '*'], []],
]

test.each([...SERVICES])('the Redis user of %s has only the rights that it uses', async (service) => {
  const redis = new Redis({
    path: fleet.state('run/redis/redis.sock'),
    username: service,
    password: readFileSync(fleet.state(service, 'redis-password'), 'utf8'),
    disableClientInfo: true,
  })
  try {
    for (const [command, services] of COMMANDS) {
      const outcome = await redis.call(...command).then(
        () => 'allowed',
        ({ message }) => (/NOPERM|can't access/.test(message) ? 'refused' : message),
      )
      expect([command, outcome]).toEqual([command, services.includes(service) ? 'allowed' : 'refused'])
    }
  } finally {
    redis.disconnect()
  }
})

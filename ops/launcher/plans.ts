// What the launcher runs: the same services as docker-compose.yml.

import { join } from 'node:path'
import { config, INSTALL_DIR } from '../../shared/config/config'
import { runDir, socketPath, statePath } from '../../shared/config/paths'
import { SERVICES } from '../../shared/fleet/redis'
import { bunFor } from '../../shared/projects/user-code'
import type { Caddy } from './caddy'
import type { ServicePlan } from './child'

function service(folder: string, name = folder, ...args: string[]): ServicePlan {
  const { command, env } = bunFor(join(INSTALL_DIR, 'services', folder, 'main.ts'))
  return {
    name,
    command: [...command, ...args],
    env,
    socket: socketPath('health', name),
  }
}

export function plansFor(caddy: Caddy, addresses: string[], hasSecondGateway: boolean): ServicePlan[] {
  const { host, httpPort, httpsPort, noDns } = config()
  const redis = socketPath('redis', 'redis')
  return [
    {
      name: 'redis',
      command: ['sh', join(INSTALL_DIR, 'ops/start-redis'), statePath('redis'), redis],
      socket: redis,
    },
    ...SERVICES.filter((name) => name !== 'mdns' || !noDns).map((name) => service(name)),
    ...(hasSecondGateway ? [service('gateway', 'gateway-2', '2')] : []),
    {
      name: 'caddy',
      command: ['sh', join(INSTALL_DIR, 'ops/start-caddy'), caddy.path, join(INSTALL_DIR, 'Caddyfile')],
      env: {
        NOSE_HOST: host,
        NOSE_HTTP_PORT: String(httpPort),
        NOSE_HTTPS_PORT: String(httpsPort),
        NOSE_BIND: addresses.map((address) => (address.includes(':') ? `[${address}]` : address)).join(' '),
        NOSE_RUN: runDir(),
        // For the trailers that mark a broken response. See services/webapps/proxy/broken.ts.
        ...(caddy.isOld && { NOSE_READ_BUFFER: '320KiB' }),
        XDG_DATA_HOME: statePath('caddy'),
        XDG_CONFIG_HOME: statePath('caddy'),
      },
      socket: `127.0.0.1:${httpPort}`,
    },
  ]
}

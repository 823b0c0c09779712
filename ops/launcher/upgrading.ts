import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { INSTALL_DIR } from '../../shared/config/config'
import { upgradePath } from '../../shared/config/paths'

export const canUpgrade = (): boolean => existsSync(join(INSTALL_DIR, '.git'))

/** The script outlives the fleet that it restarts, so it gets a process group of its own. */
export function startUpgrade(
  { bootstrap = '', httpPort }: { bootstrap?: string; httpPort: number },
  output: 'ignore' | 'inherit',
): Bun.Subprocess {
  return Bun.spawn(['sh', join(INSTALL_DIR, 'ops/upgrade'), 'launcher'], {
    env: {
      ...process.env,
      NOSE_BOOTSTRAP_PID: bootstrap,
      NOSE_HTTP_PORT: String(httpPort),
      NOSE_UPGRADE_DIR: upgradePath(''),
      NOSE_BUN: process.execPath,
    },
    stdio: ['ignore', output, output],
    detached: true,
  })
}

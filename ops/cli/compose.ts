import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { run } from '../../shared/base/run'
import { probe } from '../../shared/base/sockets'
import { config, INSTALL_DIR } from '../../shared/config/config'
import { socketPath } from '../../shared/config/paths'

async function isUnderCompose(): Promise<boolean> {
  const isCandidate =
    !config().inContainer &&
    !process.env.NOSE_STATE &&
    existsSync(join(INSTALL_DIR, 'docker-compose.yml')) &&
    Bun.which('docker')
  if (!isCandidate || (await probe(socketPath('health', 'launcher'), 2000)) !== 'down') return false
  const { output } = await run(['docker', 'compose', 'ps', '-q', 'gateway'], {
    cwd: INSTALL_DIR,
    timeout: 10_000,
  })
  return output.trim() !== ''
}

/** If this checkout's fleet runs in containers, hands the whole command line to them, and exits. */
export async function viaCompose(): Promise<void> {
  if (!(await isUnderCompose())) return
  const child = Bun.spawn(['sh', join(INSTALL_DIR, 'ops/containers/nose'), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit'],
  })
  process.exit(await child.exited)
}

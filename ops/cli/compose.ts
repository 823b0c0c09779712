import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { Problem } from '../../shared/base/problem'
import { run } from '../../shared/base/run'
import { probe } from '../../shared/base/sockets'
import { config, INSTALL_DIR } from '../../shared/config/config'
import { socketPath, statePath } from '../../shared/config/paths'

const HOST_SCRIPT = join(INSTALL_DIR, 'ops/containers/nose')

async function docker(...args: string[]): Promise<string> {
  const { output } = await run(['docker', ...args], { cwd: INSTALL_DIR, env: process.env, timeout: 10_000 })
  return output.trim()
}

/** Volumes outlast `docker compose stop` and `down`, so they are the sign of a fleet that is not running. */
async function hasVolumes(): Promise<boolean> {
  const project = /^name: "?([\w-]+)/m.exec(await docker('compose', 'config'))?.[1]
  if (!project) return (await docker('compose', 'ps', '--all', '-q')) !== ''
  return (
    (await docker('volume', 'ls', '-q', '--filter', `label=com.docker.compose.project=${project}`)) !== ''
  )
}

async function isUnderCompose(writes: boolean): Promise<boolean> {
  const isCandidate =
    !config().inContainer &&
    !process.env.NOSE_STATE &&
    existsSync(join(INSTALL_DIR, 'docker-compose.yml')) &&
    Bun.which('docker')
  if (!isCandidate || (await probe(socketPath('health', 'launcher'), 2000)) !== 'down') return false
  if (await docker('compose', 'ps', '-q')) return true
  if (!(await hasVolumes())) return false
  // Every start without containers writes Redis's users.
  if (!existsSync(statePath('redis', 'users.acl'))) return true
  if (!writes) return false
  throw new Problem(
    'There are two stopped fleets here: one in Docker’s volumes, and one from `npm start`',
    `For the first, run ${HOST_SCRIPT} in place of nose. For the second, set NOSE_STATE to ${config().state}`,
  )
}

/**
 * If this checkout's fleet is in containers, running or not, hands the whole command line to them, and exits.
 * A command that `writes` is refused where it is not clear which fleet is meant.
 */
export async function viaCompose({ writes = false } = {}): Promise<void> {
  if (!(await isUnderCompose(writes))) return
  const child = Bun.spawn(['sh', HOST_SCRIPT, ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit'],
  })
  process.exit(await child.exited)
}

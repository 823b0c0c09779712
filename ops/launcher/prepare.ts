// Makes the folders and secrets that the services need. It runs before every start, and is idempotent.

import { randomBytes } from 'node:crypto'
import { accessSync, constants, mkdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { digest } from '../../shared/auth/login'
import { stampOf, writeAtomic } from '../../shared/base/files'
import { messageOf, Problem } from '../../shared/base/problem'
import { config } from '../../shared/config/config'
import { checkedCertificates } from '../../shared/config/own-certificates'
import { runDir, SOCKET_FOLDERS, statePath } from '../../shared/config/paths'
import { redisPasswordFile, SERVICES } from '../../shared/fleet/redis'
import { makeProjectsWait, releaseFile } from '../../shared/projects/waiting'
import { rightsOf } from './redis-users'

export const stateFolders = (): string[] => [
  ...[...SERVICES, 'projects', 'shares', 'upgrade', 'redis', 'caddy'].map((name) => statePath(name)),
  ...SOCKET_FOLDERS.map((name) => join(runDir(), name)),
  checkedCertificates(),
]

export function needFolder(variable: string, folder: string, mode?: number): void {
  try {
    mkdirSync(folder, { recursive: true, mode })
    accessSync(folder, constants.W_OK | constants.X_OK)
  } catch (error) {
    const cause = stampOf(folder) ? 'It is a file' : messageOf(error).replace(/: \/.*/, '')
    throw new Problem(
      `${variable} is ${folder}, which cannot be written to: ${cause}`,
      `Make it a folder that you own, or set ${variable} to another.`,
    )
  }
}

/** Redis before 6.2 has no rules for channels. */
export async function prepare(hasChannelRules = true): Promise<void> {
  needFolder('NOSE_DIR', config().dir)
  needFolder('NOSE_STATE', config().state, 0o700)
  mkdirSync(runDir(), { recursive: true, mode: 0o700 })
  if (!runDir().startsWith(config().state) && statSync(runDir()).uid !== process.getuid?.())
    throw new Problem(`${runDir()} belongs to another user`, 'Remove it, or give NOSE_STATE a shorter path.')
  for (const folder of stateFolders()) mkdirSync(folder, { recursive: true })
  if (!stampOf(releaseFile().path)) {
    // Every release has written Redis's users at its first start.
    if (stampOf(statePath('redis', 'users.acl'))) await makeProjectsWait()
    await releaseFile().write({})
  }

  // Nobody can log in as the default user, but Redis 7.0 replays its own file with that user's rights.
  let users = 'user default off allkeys allcommands\n'
  for (const service of SERVICES) {
    const file = redisPasswordFile(service)
    if (!stampOf(file)) await writeAtomic(file, randomBytes(32).toString('hex'), 0o640)
    users += `user ${service} on #${digest(readFileSync(file, 'utf8').trim())} ${rightsOf(service, hasChannelRules).join(' ')}\n`
  }
  const file = statePath('redis', 'users.acl')
  if (!stampOf(file) || readFileSync(file, 'utf8') !== users) await writeAtomic(file, users, 0o640)
}

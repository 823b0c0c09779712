// Runs once before the services, as root: makes the secrets, and gives each volume to the services' group.

import { chmodSync, chownSync, statSync } from 'node:fs'
import { namesIn } from '../../shared/base/files'
import { messageOf } from '../../shared/base/problem'
import { config } from '../../shared/config/config'
import { statePath } from '../../shared/config/paths'
import { SERVICES_ID } from '../../shared/config/user-ids'
import { redisPasswordFile, SERVICES } from '../../shared/fleet/redis'
import { prepare, stateFolders } from '../launcher/prepare'
import { keepWholePassword } from './whole-password'

try {
  const { dir } = config()
  await prepare()

  // Docker creates a missing bind mount as root, so give it to the checkout's owner.
  const owner = statSync('/checkout/Caddyfile')
  if (statSync(dir).uid === 0 && namesIn(dir).length === 0) chownSync(dir, owner.uid, owner.gid)
  chmodSync(dir, (statSync(dir).mode & 0o7777) | 0o001)

  for (const folder of stateFolders()) {
    // ops/upgrade runs on the host as that user, and writes here.
    chownSync(folder, folder === statePath('upgrade') ? owner.uid : 0, SERVICES_ID)
    // Apps must be able to traverse the projects' state to reach their own data.
    chmodSync(folder, folder === statePath('projects') ? 0o2771 : 0o2770)
  }
  for (const file of [...SERVICES.map(redisPasswordFile), statePath('redis', 'users.acl')])
    chownSync(file, 0, SERVICES_ID)
  await keepWholePassword('/checkout/.env')
} catch (error) {
  console.error(messageOf(error))
  process.exit(1)
}

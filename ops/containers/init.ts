// Runs once before the services, as root: makes the secrets, and gives each volume to the services' group.

import { chmodSync, chownSync, statSync } from 'node:fs'
import { namesIn } from '../../shared/base/files'
import { messageOf } from '../../shared/base/problem'
import { config } from '../../shared/config/config'
import { statePath } from '../../shared/config/paths'
import { SERVICES_ID } from '../../shared/config/user-ids'
import { redisPasswordFile, SERVICES } from '../../shared/fleet/redis'
import { prepare, stateFolders } from '../launcher/prepare'

try {
  const { dir } = config()
  await prepare()

  // Docker makes a missing folder as root. It belongs to whoever owns the checkout.
  const owner = statSync('/checkout-file')
  if (statSync(dir).uid === 0 && namesIn(dir).length === 0) chownSync(dir, owner.uid, owner.gid)
  chmodSync(dir, (statSync(dir).mode & 0o7777) | 0o001)

  for (const folder of stateFolders()) {
    // The host's own user does the upgrading.
    chownSync(folder, folder === statePath('upgrade') ? owner.uid : 0, SERVICES_ID)
    // Apps pass through the projects' state to their own data.
    chmodSync(folder, folder === statePath('projects') ? 0o2771 : 0o2770)
  }
  for (const file of [...SERVICES.map(redisPasswordFile), statePath('redis', 'users.acl')])
    chownSync(file, 0, SERVICES_ID)
} catch (error) {
  console.error(messageOf(error))
  process.exit(1)
}

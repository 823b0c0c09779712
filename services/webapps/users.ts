// Under Compose each app runs as a user of its own, which is remembered as the owner of its data folder.

import { chmodSync, chownSync, mkdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { isFolder, namesIn } from '../../shared/base/files'
import { config } from '../../shared/config/config'
import { projectState, statePath } from '../../shared/config/paths'
import { APP_IDS, SERVICES_ID } from '../../shared/config/user-ids'
import { claimState } from '../../shared/projects/project-state'

function appIdOf(folder: string): number | undefined {
  const uid = isFolder(folder) ? statSync(folder).uid : 0
  return uid >= APP_IDS.first && uid <= APP_IDS.last ? uid : undefined
}

export function claimData(app: string): { folder: string; uid?: number } {
  const folder = join(claimState(app), 'data')
  mkdirSync(folder, { recursive: true, mode: 0o770 })
  if (!config().inContainer) return { folder }

  const known = appIdOf(folder)
  if (known) return { folder, uid: known }
  const uid =
    Math.max(
      APP_IDS.first - 1,
      ...namesIn(statePath('projects')).map((name) => appIdOf(projectState(name, 'data')) ?? 0),
    ) + 1
  // The project's commands get in through the group.
  chownSync(folder, uid, SERVICES_ID)
  chmodSync(folder, 0o2770)
  return { folder, uid }
}

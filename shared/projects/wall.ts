// Whether a project's app and scripts run behind a wall, and what they may reach beyond it.

import { join } from 'node:path'
import { cachedReader } from '../base/cached-file'
import { StoredFile, stampOf } from '../base/files'
import { config } from '../config/config'
import { projectState } from '../config/paths'
import { claimState } from './project-state'

/** `allow` holds real, absolute paths, which may be read and written. */
export type Wall = { isOn: boolean; allow: string[] }

const FILE = 'wall.json'

export const wallPath = (project: string): string => projectState(project, FILE)

const readWall = cachedReader((text): Wall => {
  try {
    const { version, isOn, allow } = JSON.parse(text)
    if (version === 1 && Array.isArray(allow)) return { isOn: isOn !== false, allow }
  } catch {
    // A damaged file leaves the wall standing.
  }
  return { isOn: true, allow: [] }
})

/** With no file, a project is walled only under Compose. One that cannot be read leaves the wall standing. */
export const wallOf = (project: string): Wall =>
  readWall(wallPath(project)) ?? {
    isOn: config().inContainer || stampOf(wallPath(project)) !== '',
    allow: [],
  }

/** Whether the owner wants it walled. The system may have no way to do that. */
export const isWalled = (project: string): boolean => wallOf(project).isOn

export const setWall = (project: string, wall: Wall): Promise<void> =>
  new StoredFile<Wall>(join(claimState(project), FILE), 0o640).write(wall)

// Whether a project's app and scripts run behind a wall, and what they may reach beyond it.

import { statSync } from 'node:fs'
import { join } from 'node:path'
import { cachedReader } from '../base/cached-file'
import { StoredFile, stampOf } from '../base/files'
import { config } from '../config/config'
import { projectState } from '../config/paths'
import { claimState } from './project-state'

export type Wall = {
  isOn: boolean
  /** Real, absolute paths, which may be read and written. */
  allow: string[]
  /** The owner's own names for those that were named through a link, by their real paths. */
  links?: Record<string, string>
}

const FILE = 'wall.json'

export const wallPath = (project: string): string => projectState(project, FILE)

const readWall = cachedReader((text): Wall => {
  try {
    const { version, isOn, allow, links } = JSON.parse(text)
    if (version === 1 && Array.isArray(allow)) return { isOn: isOn !== false, allow, links }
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

function identityAt(path: string): string {
  try {
    const { dev, ino } = statSync(path)
    return `${dev}-${ino}`
  } catch {
    return ''
  }
}

/**
 * Changes when a running app's wall is out of date. A wall holds on to the very file or folder that it was raised
 * with, so the app would not see one that an editor has replaced, or a disk that was plugged in later.
 */
export const wallStamp = (project: string): string =>
  [stampOf(wallPath(project)), ...wallOf(project).allow.map(identityAt)].join()

export const setWall = (project: string, wall: Wall): Promise<void> =>
  new StoredFile<Wall>(join(claimState(project), FILE), 0o640).write(wall)

// A project's data, secrets, logs and versions live outside its folder, and follow it when it is renamed.

import { chmodSync, lstatSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { isFolder, namesIn } from '../base/files'
import { isProjectName } from '../config/names'
import { projectDir, projectState, statePath } from '../config/paths'

/** The inode and creation time of a project's folder, which survive a rename. Empty if there is no such folder. */
export function identityOf(project: string): string {
  if (!isFolder(projectDir(project))) return ''
  const stats = statSync(projectDir(project), { bigint: true, throwIfNoEntry: false })
  return stats ? `${stats.ino}-${stats.birthtimeNs}` : ''
}

function recordedIdentity(project: string): string | undefined {
  try {
    return readFileSync(projectState(project, 'folder-id'), 'utf8')
  } catch {
    return undefined
  }
}

/** Renames a project's state folder with a timestamp, so that a new project of that name starts empty. */
export function setStateAside(project: string): void {
  if (isFolder(projectState(project)))
    renameSync(projectState(project), projectState(`${project}.${Date.now()}`))
}

function adoptRenamed(project: string, identity: string): void {
  const former = namesIn(statePath('projects')).find(
    (name) =>
      isProjectName(name) &&
      name !== project &&
      recordedIdentity(name) === identity &&
      identityOf(name) !== identity,
  )
  if (!former) return
  try {
    setStateAside(project)
    renameSync(projectState(former), projectState(project))
  } catch {
    // Another service saw the rename first.
  }
}

/** Gives the project's state folder, made or moved into place as needed. */
export function claimState(project: string): string {
  const folder = projectState(project)
  const identity = identityOf(project)
  if (recordedIdentity(project) === identity) return folder
  if (identity) adoptRenamed(project, identity)
  // Apps may traverse it to reach their data, but not list it. Setgid keeps its files in the services' group.
  if (mkdirSync(folder, { recursive: true })) chmodSync(folder, 0o2771)
  if (identity && recordedIdentity(project) !== identity) {
    const temp = join(folder, `folder-id.${crypto.randomUUID()}`)
    writeFileSync(temp, identity)
    renameSync(temp, join(folder, 'folder-id'))
  }
  return folder
}

/**
 * Under Compose an app and the project's commands are different users. The data folder's own mode keeps
 * everyone else out, so each of the two makes its files in there readable and writable by all.
 */
export function grantAccess(path: string): void {
  try {
    const stats = lstatSync(path)
    const wanted = stats.isDirectory() ? 0o777 : 0o666
    const isClosed = stats.uid === process.getuid?.() && (stats.mode & wanted) !== wanted
    if (isClosed) chmodSync(path, (stats.mode & 0o777) | wanted)
    if (stats.isDirectory()) grantAccessWithin(path)
  } catch {
    // It was removed meanwhile.
  }
}

export function grantAccessWithin(folder: string): void {
  for (const name of namesIn(folder)) grantAccess(join(folder, name))
}

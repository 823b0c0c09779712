// A project's data, secrets, logs and versions live outside its folder, and follow it when it is renamed.

import { chmodSync, lstatSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { isFolder, namesIn } from '../base/files'
import { isProjectName } from '../config/names'
import { projectDir, projectState, statePath } from '../config/paths'

/** What stays the same about a project's folder when it is renamed. Empty if there is no such folder. */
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

/** Frees the name for another project. What was kept under it is not lost. */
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
  // Apps pass through it to their data, but cannot list it. The services share its group.
  if (mkdirSync(folder, { recursive: true })) chmodSync(folder, 0o2771)
  if (identity && recordedIdentity(project) !== identity) {
    const temp = join(folder, `folder-id.${process.getuid?.()}`)
    writeFileSync(temp, identity)
    renameSync(temp, join(folder, 'folder-id'))
  }
  return folder
}

/**
 * Under Compose an app and the project's commands are different users. The data folder keeps everyone
 * else out, so within it each of the two opens up what it owns to the other.
 */
export function openUp(path: string): void {
  try {
    const stats = lstatSync(path)
    const wanted = stats.isDirectory() ? 0o777 : 0o666
    const isClosed = stats.uid === process.getuid?.() && (stats.mode & wanted) !== wanted
    if (isClosed) chmodSync(path, (stats.mode & 0o777) | wanted)
    if (stats.isDirectory()) openUpData(path)
  } catch {
    // It was removed meanwhile.
  }
}

export function openUpData(folder: string): void {
  for (const name of namesIn(folder)) openUp(join(folder, name))
}

// A project's data, secrets, logs and versions live outside its folder. They follow it when it is renamed, stay
// when it is replaced on the host, and are set aside, never deleted, when its name goes to another project.

import {
  chmodSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { isFolder, namesIn, tempBeside } from '../base/files'
import { errorCode } from '../base/problem'
import { isProjectName } from '../config/names'
import { projectDir, projectState, statePath } from '../config/paths'
import { listProjects } from './projects'

const FOLDER_ID = 'folder-id'
const STATE_ID = 'id.json'
const LOCKS = ['private.json', 'wall.json']
/** What the owner chose or the app stored, as opposed to logs and versions, which any folder soon has. */
const OWNED = ['secrets.json', 'domains.json', ...LOCKS]

/** The inode and creation time of a project's folder, which survive a rename. Empty if there is no such folder. */
export function identityOf(project: string): string {
  if (!isFolder(projectDir(project))) return ''
  const stats = statSync(projectDir(project), { bigint: true, throwIfNoEntry: false })
  return stats ? `${stats.ino}-${stats.birthtimeNs}` : ''
}

function readNote(state: string, name: string): string | undefined {
  try {
    return readFileSync(projectState(state, name), 'utf8')
  } catch {
    return undefined
  }
}

function writeNote(state: string, name: string, text: string, mode?: number): void {
  const temp = tempBeside(projectState(state, name))
  writeFileSync(temp, text, { mode })
  renameSync(temp, projectState(state, name))
}

/**
 * Tells apart the projects that have had one name, so that a share holds for one of them alone. It is empty for
 * state from the first release that is still under the name it had then.
 */
export const stateIdOf = (project: string): string =>
  /"id":"([\w-]+)"/.exec(readNote(project, STATE_ID) ?? '')?.[1] ?? ''

const giveId = (project: string): void =>
  writeNote(project, STATE_ID, JSON.stringify({ version: 1, id: crypto.randomUUID() }))

/** Renames are noticed late. Until then, a project's state is still under its former name. */
function followRenames(): void {
  for (const project of listProjects()) claimState(project)
}

/** The ID of the state under each name, including those whose folder is away for the moment. */
export function stateIds(): Record<string, string> {
  followRenames()
  return Object.fromEntries(
    namesIn(statePath('projects'))
      .filter(isProjectName)
      .map((name) => [name, stateIdOf(name)]),
  )
}

/** Renames a project's state folder to NAME.TIME, so that the next project of that name starts empty. */
export function setStateAside(project: string, time: number = Date.now()): void {
  if (!isFolder(projectState(project))) return
  const aside = projectState(`${project}.${time}`)
  if (existsSync(aside)) setStateAside(project, time + 1)
  else renameSync(projectState(project), aside)
}

/** Frees a name that has no folder from the state that was left under it. */
export function clearState(project: string, time?: number): void {
  if (!isFolder(projectState(project))) return
  followRenames()
  setStateAside(project, time)
}

/** Brings back the first state that was set aside at `time` or later. With none, the present one is that project's. */
export function bringStateBack(project: string, time: number): void {
  const times = namesIn(statePath('projects'))
    .filter((name) => name.startsWith(`${project}.`))
    .map((name) => Number(name.slice(project.length + 1)))
    .filter((setAsideAt) => setAsideAt >= time)
  if (times.length === 0) return
  clearState(project)
  renameSync(projectState(`${project}.${Math.min(...times)}`), projectState(project))
}

const isUsed = (state: string): boolean =>
  OWNED.some((name) => existsSync(projectState(state, name))) ||
  namesIn(projectState(state, 'data')).length > 0

/** A copy of a project, or a folder that takes over its name, must not be more open than it was. */
export function passOnLocks(state: string, project: string): void {
  for (const name of LOCKS) {
    const text = readNote(state, name)
    if (text && !existsSync(join(claimState(project), name))) writeNote(project, name, text, 0o640)
  }
}

function adoptRenamed(project: string, identity: string): void {
  const former = namesIn(statePath('projects')).find(
    (name) => name !== project && readNote(name, FOLDER_ID) === identity && identityOf(name) !== identity,
  )
  if (!former) return
  // A copy that was made ready under another name replaces the folder, and not its data.
  if (readNote(project, FOLDER_ID) && isProjectName(former) && !isUsed(former))
    return rmSync(projectState(former, FOLDER_ID), { force: true })
  try {
    if (!stateIdOf(former) && former.split('.')[0] !== project) giveId(former)
    // Tried before anything is set aside, since what is in the way may be this very state, moved by another service.
    renameSync(projectState(former), projectState(project))
  } catch (error) {
    if (
      !['ENOTEMPTY', 'EEXIST'].includes(errorCode(error) ?? '') ||
      readNote(project, FOLDER_ID) === identity
    )
      return
    const time = Date.now()
    setStateAside(project, time)
    adoptRenamed(project, identity)
    return passOnLocks(`${project}.${time}`, project)
  }
  if (isProjectName(former)) passOnLocks(project, former)
}

/** Gives the project's state folder, made or moved into place as needed. */
export function claimState(project: string): string {
  const folder = projectState(project)
  const identity = identityOf(project)
  if (readNote(project, FOLDER_ID) === identity) return folder
  if (identity) adoptRenamed(project, identity)
  if (mkdirSync(folder, { recursive: true })) {
    // Apps may traverse it to reach their data, but not list it. Setgid keeps its files in the services' group.
    chmodSync(folder, 0o2771)
    giveId(project)
  }
  const before = readNote(project, FOLDER_ID)
  if (!identity || before === identity) return folder
  writeNote(project, FOLDER_ID, identity)
  // The folder that this one replaced may have been kept under another name.
  const kept = before && listProjects().find((name) => identityOf(name) === before)
  if (kept) passOnLocks(project, kept)
  return folder
}

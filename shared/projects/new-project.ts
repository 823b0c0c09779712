// A new project has nothing of an earlier one with its name: no data, secrets, login or share.

import { lstatSync } from 'node:fs'
import { mkdir } from 'node:fs/promises'
import { basename, dirname, resolve } from 'node:path'
import { appearWhole, isFolder } from '../base/files'
import { Problem } from '../base/problem'
import { config } from '../config/config'
import { checkProjectName } from '../config/names'
import { projectDir } from '../config/paths'
import { claimState, clearState, passOnLocks } from './project-state'
import { projectNameAt } from './projects'
import { setWall } from './wall'

const isTaken = (name: string): boolean =>
  lstatSync(projectDir(name), { throwIfNoEntry: false }) !== undefined

function refuseTaken(name: string): void {
  if (isTaken(name)) throw new Problem(`${name} exists already`, `Switch to it with: project ${name}`)
}

/** Makes a walled project, whole or not at all. `fill` is to make the folder `temp` and its files. */
export async function makeProject(name: string, fill: (temp: string) => Promise<void>): Promise<void> {
  refuseTaken(checkProjectName(name))
  await mkdir(config().dir, { recursive: true })
  await appearWhole(projectDir(name), async (temp) => {
    await fill(temp)
    // Filling may take long, and the state of a project that was made meanwhile must stay.
    refuseTaken(name)
    clearState(name)
    await setWall(name, { isOn: true, allow: [] })
  })
}

/** For file commands, before they create `path`: it, or a folder above it, may become a project. */
export function clearStateFor(path: string): void {
  let top = resolve(path)
  while (!isFolder(dirname(top))) top = dirname(top)
  const name = projectNameAt(top)
  if (name && !isTaken(name)) clearState(name)
}

/** For `cp`, before it creates `to`. A copy of a whole project has its login and its wall, and nothing else of its state. */
export function startCopyAt(from: string, to: string): void {
  clearStateFor(to)
  const [original, copy] = [projectNameAt(resolve(from)), projectNameAt(resolve(to))]
  if (original && copy) passOnLocks(basename(claimState(original)), copy)
}

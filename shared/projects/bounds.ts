// An app can put links wherever it can write. What runs outside its wall follows them only to where the app
// could go itself. In a project with no wall, links are the owner's and lead anywhere.

import { existsSync, lstatSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { isWithin } from '../base/files'
import { type Bounds, pin } from '../base/pin'
import { Problem } from '../base/problem'
import { config } from '../config/config'
import { projectDir, projectState } from '../config/paths'
import { isWalled, wallOf } from './wall'

function reachOf(project: string): string[] {
  const own = [projectDir(project), projectState(project, 'data')].filter(existsSync)
  return [...own.map((folder) => realpathSync(folder)), ...wallOf(project).allow]
}

export const boundsOf = (project: string): Bounds => (isWalled(project) ? reachOf(project) : undefined)

/** Under Compose an app is kept out of others' data even with no wall. */
export const dataBoundsOf = (project: string): Bounds =>
  config().inContainer ? reachOf(project) : boundsOf(project)

export function readWithin(path: string, bounds: Bounds): Buffer {
  using file = pin(path, bounds)
  if (!statSync(file.path).isFile()) throw new Problem(`${path} is not a file`)
  return readFileSync(file.path)
}

/** For a path under `folder` that other code will open, and that need not exist yet. It cannot stop a later swap. */
export function refuseLinksOut(path: string, folder: string, bounds: Bounds): void {
  for (let part = path; bounds && part !== folder && isWithin(part, folder); part = dirname(part)) {
    if (!lstatSync(part, { throwIfNoEntry: false })?.isSymbolicLink()) continue
    if (!existsSync(part)) throw new Problem(`${part} is not followed: it is a link that leads nowhere`)
    pin(part, bounds)[Symbol.dispose]()
  }
}

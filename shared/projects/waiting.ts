// The first release ran only index.ts, and served only pub/. So that an upgrade runs and shows nothing
// new, projects from that release keep to those two until the owner says `serve`.

import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { StoredFile } from '../base/files'
import { projectState, statePath } from '../config/paths'
import { claimState } from './project-state'
import { listProjects } from './projects'
import { setWall } from './wall'

/** Among the projects' state, so that backups have it. With none, the state is from the first release. */
export const releaseFile = (): StoredFile<object> =>
  new StoredFile(statePath('projects', 'release.json'), 0o644)

const MARK = 'waiting.json'

export const isWaiting = (project: string): boolean => existsSync(projectState(project, MARK))

export const stopWaiting = (project: string): void => rmSync(projectState(project, MARK), { force: true })

export async function makeProjectsWait(projects: string[] = listProjects()): Promise<void> {
  for (const project of projects) {
    await new StoredFile(join(claimState(project), MARK), 0o640).write({})
    // Under Compose, a project with no word on it would be walled.
    await setWall(project, { isOn: false, allow: [] })
  }
}

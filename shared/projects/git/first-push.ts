// The project that a push to an unused name makes.

import { existsSync } from 'node:fs'
import { mkdir } from 'node:fs/promises'
import { namesIn } from '../../base/files'
import { statePath } from '../../config/paths'
import { makeProject } from '../new-project'
import { privacyFile } from '../privacy'
import { passOnLocks } from '../project-state'
import { wallPath } from '../wall'
import type { Push } from './guard'
import { journalOf } from './journal'
import { readTree } from './tree'

const isPrivate = (state: string): boolean => existsSync(privacyFile(state).path)

/** The state that was set aside from the last project of this name. One with neither lock may be only a stray log. */
const formerState = (project: string): string | undefined =>
  namesIn(statePath('projects'))
    .filter((name) => name.startsWith(`${project}.`) && (isPrivate(name) || existsSync(wallPath(name))))
    .sort()
    .at(-1)

/** Makes it, with no files yet. Gives what the pusher should know, who may have meant another project. */
export async function makeForPush({ project, received, to }: Push): Promise<string> {
  // A commit that breaks a limit is refused before anything is made.
  await readTree(received, to)
  await makeProject(project, async (folder) => {
    await mkdir(folder)
    await journalOf(project).write({ commit: to, isNew: true, moves: [] })
  })
  // A laptop still pushes to the old name after a rename, and that must not publish a private app.
  const former = formerState(project)
  if (former) passOnLocks(former, project)
  const news = `There is no project named ${project}, so this push makes a new one`
  return isPrivate(project) ? `${news}. It is private, as the last one of that name was.` : news
}

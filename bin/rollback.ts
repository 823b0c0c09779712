// Bring back an earlier version of a project's code: by default, the one before this.
// Data and secrets stay as they are. The rollback is a new version, so it can be undone too.

import { join } from 'node:path'
import { Problem } from '@/problem'
import type { Project, ShapeDetails } from '@/shared/types'
import { cancelSignal, notice } from '@/terminal'
import { isFolder } from '../shared/base/files'
import { messageOf } from '../shared/base/problem'
import { projectDir } from '../shared/config/paths'
import { installIn } from '../shared/projects/building/build'
import { decidesPackages, manifestIn } from '../shared/projects/manifest'
import { git, record } from '../shared/projects/versions'
import { currentProject } from './lib/current-project'
import { lstatIfThere, walk } from './lib/files/tree'
import { commitOf, withVersions } from './lib/versions'

export const shape: ShapeDetails = {
  params: { project: { short: 'p' } },
  examples: [
    { code: 'mkproject blog static; versions; rm pub/about.md; rollback; ls pub | length', value: 4 },
  ],
}

/** Refuses to overwrite a file that no version holds, such as a large one, since that could not be undone. */
async function refuseLoss(project: string, commit: string): Promise<void> {
  const namesFrom = async (...args: string[]): Promise<string[]> =>
    (await git(project, args)).split('\0').filter(Boolean)
  const recorded = new Set((await namesFrom('ls-files', '-z')).map((path) => join(projectDir(project), path)))
  for (const path of await namesFrom(
    'diff',
    '--name-only',
    '--no-renames',
    '--diff-filter=A',
    '-z',
    'HEAD',
    commit,
  )) {
    const place = join(projectDir(project), path)
    const inTheWay = (await lstatIfThere(place)) ? await walk(place) : []
    const lost = inTheWay.find(
      (entry) => !entry.stats.isDirectory() && !recorded.has(join(place, entry.path)),
    )
    if (lost)
      throw new Problem(
        `That would overwrite ${join(path, lost.path)}, which is in no version`,
        'Move it out of the way first.',
      )
  }
}

/** Versions hold no packages, so those that the version names are installed. */
async function installAgain(project: string): Promise<void> {
  const folder = projectDir(project)
  if (!manifestIn(folder) || !isFolder(join(folder, 'node_modules'))) return
  await installIn(folder, project, { signal: cancelSignal() }).catch((error) =>
    notice(`${messageOf(error)}. To try again, type: install`),
  )
}

export default function (version?: number, project?: Project): Promise<string> {
  const name = project ?? currentProject()
  return withVersions(name, async (versions) => {
    if (version === undefined && versions.length < 2) throw new Problem(`${name} has no earlier version`)
    const wanted = version ?? versions.length - 1
    const commit = commitOf(versions, wanted)
    await refuseLoss(name, commit)
    const changed = (await git(name, ['diff', '--name-only', '-z', 'HEAD', commit])).split('\0')
    await git(name, ['read-tree', '--reset', '-u', commit])
    await record(name, `Rollback to ${wanted}`)
    if (changed.some(decidesPackages)) await installAgain(name)
    return `${name} is back at version ${wanted}. To undo that: rollback ${versions.length}`
  })
}

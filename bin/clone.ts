// Make a project from a git repository, install its packages, build it, and switch to it.
// Its app and scripts run behind a wall. Its commands can do all that you can, so read them before you run them.

import { mkdir, rename } from 'node:fs/promises'
import { join } from 'node:path'
import { Problem } from '@/problem'
import { sessionSet } from '@/session'
import type { Name, ShapeDetails } from '@/shared/types'
import { cancelSignal, notice } from '@/terminal'
import { messageOf } from '../shared/base/problem'
import { checkProjectName, nearestProjectName } from '../shared/config/names'
import { projectDir } from '../shared/config/paths'
import { adviceFor } from '../shared/projects/advice'
import { APP_START_MS } from '../shared/projects/apps'
import { buildProject, installIn } from '../shared/projects/building/build'
import { incomingFor, withRemote } from '../shared/projects/git/journal'
import { leftOut } from '../shared/projects/git/left-out'
import { needGit, Repository } from '../shared/projects/git/repository'
import { readTree, writeFiles } from '../shared/projects/git/tree'
import { manifestIn } from '../shared/projects/manifest'
import { makeProject } from '../shared/projects/new-project'
import { snapshot } from '../shared/projects/versions'
import { isApp } from '../shared/projects/webapp'
import { quote } from '../shared/values/print'
import { lstatIfThere } from './lib/files/tree'
import { askService, hasFleet, urlOf } from './lib/fleet'
import { download, withoutLogin } from './lib/git/download'
import { printLines } from './lib/print-lines'

export const shape: ShapeDetails = {
  params: { name: { description: 'by default, the last part of the address' } },
  examples: ['git init --quiet seedling; clone seedling sprout'],
}

const REMEDIES = {
  submodules: 'To get them: git submodule update --init',
  pointers: 'With git-lfs installed, get them with: git lfs install --local; git lfs pull',
}

/** The project gets the history twice: in its own .git, for `git pull`, and in its remote, for pushes to it. */
async function make(project: string, url: string): Promise<void> {
  const remote = incomingFor(project)
  await makeProject(project, async (folder) => {
    await mkdir(folder)
    await download(url, folder)
    const own = new Repository(join(folder, '.git'))
    const tip = await own.commit('HEAD')
    const tree = await readTree(own, tip?.id)
    await writeFiles(own, [...tree.files], folder)
    for (const line of await leftOut(own, tree, REMEDIES)) notice(line)
    await own.git(['config', 'remote.origin.url', withoutLogin(url)])
    await remote.open()
    if (!tip) return
    await own.git(['read-tree', 'HEAD'])
    if (own.branch.startsWith('refs/')) await remote.setBranch(own.branch)
    await remote.git([
      'fetch',
      '--quiet',
      '--no-write-fetch-head',
      '--update-shallow',
      own.folder,
      `HEAD:${remote.branch}`,
    ])
  })
  await rename(remote.folder, Repository.of(project).folder)
}

async function start(project: string): Promise<void> {
  const options = { signal: cancelSignal(), onLine: printLines() }
  const manifest = manifestIn(projectDir(project))
  if (manifest && !manifest.isBroken) await installIn(projectDir(project), project, options)
  if (manifest?.scripts.build) await buildProject(project, options)
  await snapshot(project).catch(() => {})
  if (await hasFleet()) await askService('webapps', 'deployApp', project, APP_START_MS)
}

export default async function (url: string, name?: Name): Promise<string> {
  needGit()
  const last = /([^/:]+?)(?:\/?\.git)?\/*$/.exec(url)?.[1] ?? ''
  const project = checkProjectName(name ?? nearestProjectName(last))
  if (await lstatIfThere(projectDir(project)))
    throw new Problem(
      `${project} exists already`,
      `Give the new one another name: clone ${quote(withoutLogin(url))} ${project}-2`,
    )
  await withRemote(project, () => make(project, url))
  sessionSet('project', project)
  await start(project).catch((error) => {
    cancelSignal().throwIfAborted()
    throw new Problem(
      `Made ${project}, but it is not live. ${messageOf(error)}`,
      'Its files are here. When you have mended it, type install, build or restart, as it needs.',
    )
  })
  return isApp(project)
    ? `Made ${project}. It is live at ${urlOf(project)}`
    : `Made ${project}. ${adviceFor(project) ?? 'It has no app to serve.'}`
}

// Puts a pushed commit live, or leaves the project as it was.

import { rename } from 'node:fs/promises'
import { Problem } from '../../base/problem'
import { plural } from '../../values/print'
import { adviceFor } from '../advice'
import { type BuildOptions, recordBuild } from '../building/build'
import { lockBuild } from '../building/lock'
import { stampSources } from '../building/sources'
import { stampFrom } from '../building/tree-stamps'
import { manifestIn } from '../manifest'
import { lastBuild } from '../output'
import { commitStaged, stage, withRepository } from '../versions'
import { isApp } from '../webapp'
import { madeFile } from './edits'
import { makeForPush } from './first-push'
import { admit, type Changes, type Push } from './guard'
import { type Journal, journalOf, placesOf, settle } from './journal'
import { leftOut } from './left-out'
import { needsScripts, type Prepared, pathsOf, prepareFiles, prepareWithScripts } from './prepare'
import { Repository } from './repository'
import { applyMoves, planMoves, statsWithin } from './swap'

export type DeployOptions = BuildOptions & {
  isNew: boolean
  /** Starts the app from its files as they are now, or throws why it cannot. */
  start(): Promise<unknown>
  /** Keeps visitors waiting, or lets them go on. */
  hold(isHeld: boolean): Promise<unknown>
  /** Has git move the branch, and waits for that. */
  accept(warnings: string[]): Promise<void>
  /** Lets the pusher go. What follows is only tidying. */
  done(): void
}

const REMEDIES = {
  submodules: 'To deploy their files, commit them as ordinary ones.',
  pointers: 'To deploy them, use git lfs untrack, then git add --renormalize . and commit.',
}

function refuseLateEdit(project: string, changes: Changes): void {
  const { home } = placesOf(project)
  const saved = pathsOf(changes).find((path) => {
    const stats = statsWithin(home, path)
    return !stats?.isDirectory() && stampFrom(stats) !== stampFrom(changes.found.get(path)?.stats)
  })
  if (saved)
    throw new Problem(
      `${saved} was edited on the Pi during the push`,
      'Nothing was changed. Pull, and push again.',
    )
}

async function rememberMade({ repository }: Push, changes: Changes, { made }: Prepared): Promise<void> {
  const earlier = (await madeFile(repository).read())?.made ?? {}
  const pushed = new Set(pathsOf(changes))
  const now = {
    ...Object.fromEntries(Object.entries(earlier).filter(([path]) => !pushed.has(path))),
    ...made,
  }
  if (!Bun.deepEquals(earlier, now)) await madeFile(repository).write({ made: now })
}

async function goLive(push: Push, options: DeployOptions): Promise<void> {
  const { project, to: commit, repository } = push
  const { isNew, onLine = () => {} } = options
  const changes = await admit(push)
  const count = pathsOf(changes).length
  onLine(`Deploying ${commit.slice(0, 7)} to ${project}: ${plural(count, 'file')} changed`)
  const warnings = await leftOut(push.received, changes.tree, REMEDIES)
  // Now, since the build may fail for want of them. After its output they are said again.
  for (const line of warnings) onLine(line)

  const journal: Journal = { commit, isNew, moves: [] }
  const hasScripts = needsScripts(project, changes)
  if (hasScripts) await journalOf(project).write(journal)
  const sources = hasScripts ? await stampSources(project) : undefined
  const prepared = await (hasScripts ? prepareWithScripts : prepareFiles)(push, changes, options)
  const [places, wasApp] = [placesOf(project), isApp(project)]

  // With the versions locked, so that code that does not start never becomes one.
  await withRepository(project, async () => {
    options.signal.throwIfAborted()
    const moves = planMoves(places, prepared.paths)
    await journalOf(project).write({
      ...journal,
      moves,
      build: prepared.built && (lastBuild(project) ?? null),
    })
    let staged: Promise<unknown> | undefined
    try {
      await options.hold(true)
      refuseLateEdit(project, changes)
      applyMoves(places, moves)
      // A project with too many files for versions can still be pushed to.
      staged = stage(project).catch(() => {})
      if (prepared.built) await recordBuild(project, prepared.built, sources!, prepared.paths)
      const advice = wasApp && !isApp(project) && adviceFor(project)
      if (advice) throw new Problem(`${project} would no longer run`, advice)
      // Even if no file moved, since the pusher is about to be told that it is live.
      await options.start()
      await Promise.all([options.hold(false), rememberMade(push, changes, prepared)])
      await Promise.all([options.accept(hasScripts && manifestIn(places.home) ? warnings : []), staged])
      if (isNew) await rename(repository.folder, Repository.of(project).folder)
      options.done()
    } finally {
      await staged
      const note = `Push ${commit.slice(0, 7)}: ${changes.commit.subject}`
      const goBack = (): Promise<unknown> => options.hold(false).then(options.start)
      await ((await settle(project)) ? commitStaged(project, note) : goBack()).catch(() => {})
    }
  })
}

/** Call it within `withRemote`. */
export async function deploy(push: Push, options: DeployOptions): Promise<void> {
  const { project } = push
  try {
    if (options.isNew) {
      const news = await makeForPush(push)
      options.onLine?.(news)
    }
    // While this is held, the webapps service does not take the new files for a save.
    using _lock = await lockBuild(project, options.signal, () =>
      options.onLine?.('Waiting for the build that is under way'),
    )
    // Within the lock, since the next build would use the same workshop.
    await goLive(push, options).finally(() => settle(project))
  } finally {
    await settle(project)
  }
}

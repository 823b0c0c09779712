// A note of a push that is under way. The push counts once git has moved the branch, so whoever finds the
// note afterwards, even after a kill, compares the two, and keeps the push whole or undoes it whole.

import { existsSync, mkdirSync, realpathSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { namesIn, StoredFile } from '../../base/files'
import { withLock } from '../../base/lock'
import { projectDir, projectState, statePath } from '../../config/paths'
import { WORKSHOP_SUFFIX } from '../building/workshop'
import { type BuildRecord, buildRecordPath } from '../output'
import { Repository } from './repository'
import { type Move, type Places, removeIfEmpty, undoMoves } from './swap'

export type Journal = {
  commit: string
  /** Whether this push makes the project. */
  isNew: boolean
  moves: Move[]
  /** The record of the build before, if this push replaces it. */
  build?: BuildRecord | null
}

export const pushesPath = (name = ''): string => statePath('shrimp', 'pushes', name)

export const journalOf = (project: string): StoredFile<Journal> =>
  new StoredFile(pushesPath(`${project}.json`))

/** Where the first push to a name is received, since there is no project yet. It is on the state's own volume. */
export const incomingFor = (project: string): Repository =>
  new Repository(statePath('projects', `.nose-${project.replaceAll('-', '_')}.tmp`))

export function placesOf(project: string): Places {
  const home = realpathSync(projectDir(project))
  return { home, fresh: home + WORKSHOP_SUFFIX, old: `${home}.old${WORKSHOP_SUFFIX}` }
}

const remove = (path: string): Promise<void> => rm(path, { recursive: true, force: true })

async function undo(project: string, places: Places, { moves, build, isNew }: Journal): Promise<void> {
  undoMoves(places, moves)
  if (build) await new StoredFile(buildRecordPath(project), 0o640).write(build)
  else if (build === null) await remove(buildRecordPath(project))
  if (!isNew) return
  removeIfEmpty(join(places.home, 'bin'))
  if (removeIfEmpty(places.home)) await remove(projectState(project))
}

/** Ends the push that the journal tells of, if any. Gives whether it stands. */
export async function settle(project: string): Promise<boolean> {
  const journal = await journalOf(project).read()
  if (!journal) return true
  let stands = false
  if (existsSync(projectDir(project))) {
    const [places, repository] = [placesOf(project), Repository.of(project)]
    const tip = existsSync(repository.folder) ? await repository.commit(repository.branch) : undefined
    stands = tip?.id === journal.commit
    if (!stands) await undo(project, places, journal)
    await Promise.all([remove(places.fresh), remove(places.old)])
  }
  await remove(journalOf(project).path)
  return stands
}

/** One push, pull or clone of a name at a time. */
export function withRemote<T>(project: string, work: () => Promise<T>): Promise<T> {
  mkdirSync(pushesPath(), { recursive: true })
  return withLock(pushesPath(`${project}.lock`), async () => {
    await settle(project)
    await remove(incomingFor(project).folder)
    return work().finally(() => remove(incomingFor(project).folder))
  })
}

export async function settleAll(): Promise<void> {
  for (const name of namesIn(pushesPath()).filter((each) => each.endsWith('.json')))
    await withRemote(name.slice(0, -'.json'.length), async () => {})
}

import { Problem } from '../../shared/base/problem'
import { checkProject } from '../../shared/projects/projects'
import { git, record, withRepository } from '../../shared/projects/versions'

export type Version = { version: number; saved: string; change: string; commit: string }

/** Gives `work` the project's versions, oldest first, after recording the folder as it is now. */
export function withVersions<T>(project: string, work: (versions: Version[]) => T | Promise<T>): Promise<T> {
  return withRepository(checkProject(project), async () => {
    await record(project)
    const log = await git(project, ['log', '--all', '--reverse', '--format=%H %ct %s'])
    const found = [...log.matchAll(/^(\w+) (\d+) (.*)/gm)]
    return work(
      found.map(([, commit, time, change], i) => ({
        version: i + 1,
        saved: new Date(Number(time) * 1000).toISOString(),
        change: change!,
        commit: commit!,
      })),
    )
  })
}

export function commitOf(versions: Version[], version: number): string {
  const found = versions[version - 1]
  if (found) return found.commit
  throw new Problem(
    `There is no version ${version}`,
    versions.length ? `The versions are 1 to ${versions.length}.` : 'The project has no files yet.',
  )
}

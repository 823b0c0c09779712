// Refuses a push that would overwrite something that was changed on this computer.

import { Problem } from '../../base/problem'
import { snapshot, summaryOf } from '../versions'
import { commitEdits, OUR_ADDRESS, type Survey, survey } from './edits'
import { BRANCHES, type Commit, type Repository } from './repository'
import { type Entry, foldersOf, readTree, type Tree } from './tree'

export type Push = {
  project: string
  repository: Repository
  /** The same repository, with the pushed objects. */
  received: Repository
  /** The deployed branch's last commit, as the pusher saw it, and the one that is to follow. */
  from: string | undefined
  to: string
}

export type Changes = {
  commit: Commit
  tree: Tree
  written: [string, Entry][]
  removed: string[]
  /** The folder as it was when the push was let through. */
  found: Survey['found']
}

/** Any other new file may be an app's own data. It does not hold up a push that leaves it alone. */
const SOURCE = /\.(?:[cm]?[jt]sx?|shrimp|html?|s?css|mdx?|vue|svelte|astro|py|rb|php|go|sh)$|^Procfile$/

async function pullFirst({ project, repository, received, to }: Push, what: string): Promise<Problem> {
  const branch = repository.branch.slice(BRANCHES.length)
  const isRelated = await received.git(['merge-base', repository.branch, to]).catch(() => false)
  const how = isRelated ? '--rebase' : '--no-rebase --allow-unrelated-histories'
  return new Problem(
    `${project} has an edit that was made on the Pi, and is not in your commits: ${what}`,
    `Nothing was changed. Pull the edit first, and then push again:\n  git pull ${how} pluto ${branch}\n` +
      'If your remote is not named pluto, use its name, such as origin.',
  )
}

/** Gives what the push changes in the folder. If it refuses, the edits are on the branch, ready to be pulled. */
export async function admit(push: Push): Promise<Changes> {
  const { project, repository, received, from, to } = push
  const [tip, commit, before, tree] = await Promise.all([
    repository.commit(repository.branch),
    received.commit(to),
    readTree(repository, from),
    readTree(received, to),
  ])
  if (commit?.id !== to)
    throw new Problem(
      'Only a commit can be deployed',
      `Nothing was changed. For a tag, push its commit: git push pluto 'TAG^{}:${repository.branch}'`,
    )
  if (tip?.id !== from)
    throw new Problem(`${project} changed while you were pushing`, 'Pull, and push again.')
  if (tip?.committer === OUR_ADDRESS && !(await received.isAncestor(tip.id, to)))
    throw await pullFirst(push, tip.subject.replace(/^(?:Edit|Add) /, ''))

  const written = [...tree.files].filter(([path, { hash, mode }]) => {
    const old = before.files.get(path)
    return old?.hash !== hash || old.mode !== mode
  })
  const coming = new Set(written.map(([path]) => path))
  const now = await survey(project, repository, before, [...coming])
  const folders = new Set([...coming].flatMap(foldersOf))
  const isReplaced = (path: string): boolean =>
    folders.has(path) || [path, ...foldersOf(path)].some((place) => coming.has(place))
  const isNotPushed = (path: string): boolean => now.changed.get(path) !== (tree.files.get(path)?.hash ?? '')

  const edits = now.edits.filter(
    (path) => isNotPushed(path) && (before.files.has(path) || SOURCE.test(path) || isReplaced(path)),
  )
  if (edits.length > 0) {
    await commitEdits(project, repository, tip, now)
    throw await pullFirst(push, summaryOf(edits))
  }
  const lost = [...now.changed.keys()].filter(
    (path) => now.found.has(path) && isNotPushed(path) && isReplaced(path),
  )
  if (lost.length > 0)
    throw new Problem(
      `The push would overwrite ${summaryOf(lost)}, which was changed on the Pi`,
      'Nothing was changed. Secrets, data and ignored files cannot be pulled, so take it out of your commits\n' +
        'with git rm --cached, or move it out of the way on the Pi.',
    )
  // So that `rollback` can come back to an edit that was saved only a moment ago.
  if (tip?.committer === OUR_ADDRESS) await snapshot(project).catch(() => {})
  const removed = [...before.files.keys()].filter((path) => !tree.files.has(path) && !now.changed.has(path))
  return { commit, tree, written, removed, found: now.found }
}

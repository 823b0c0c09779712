// What was changed on this computer since the deployed commit. It becomes a commit, so that it can be pulled.

import { join } from 'node:path'
import { StoredFile } from '../../base/files'
import { ifMissing } from '../../base/problem'
import { projectDir } from '../../config/paths'
import { isPrivate, summaryOf } from '../versions'
import { contentOf, type Found, hashOf, scanFolder } from './folder'
import { type Commit, GIT_LIMITS, type Repository } from './repository'
import { checkSizes, foldersOf, MODES, readTree, type Tree, tooManyFiles } from './tree'

export const OUR_ADDRESS = 'nose@localhost'

/** The hashes of the files that a push's install and build wrote, which are no edits. Empty for one that they removed. */
export const madeFile = ({ folder }: Repository): StoredFile<{ made: Record<string, string> }> =>
  new StoredFile(join(folder, 'made.json'))

export type Survey = {
  found: Map<string, Found>
  /** The paths that differ from the deployed commit, each with its hash. Empty for one that is gone. */
  changed: Map<string, string>
  /** Those of them that may leave this computer. */
  edits: string[]
}

/** `coming` are paths that a push is about to write, and so must be looked at even if they are ignored. */
export async function survey(
  project: string,
  repository: Repository,
  { files }: Tree,
  coming: string[] = [],
): Promise<Survey> {
  const [found, stored] = await Promise.all([
    scanFolder(project, new Set([...files.keys(), ...coming])),
    madeFile(repository).read(),
  ])
  const made = new Map(Object.entries(stored?.made ?? {}))
  const changed = new Map<string, string>()
  for (const path of new Set([...files.keys(), ...found.keys()])) {
    const here = found.get(path)
    if (here?.kind === 'output' && !files.has(path)) continue
    const hash = (here && (await hashOf(join(projectDir(project), path), here.stats).catch(ifMissing))) ?? ''
    if (hash !== (files.get(path)?.hash ?? '') && hash !== made.get(path)) changed.set(path, hash)
  }
  const mayLeave = (path: string): boolean =>
    found.get(path)?.kind !== 'local' && ![...foldersOf(path), path].some(isPrivate)
  return { found, changed, edits: [...changed.keys()].filter(mayLeave).sort() }
}

/** Adds the edits to the deployed branch, whose last commit is `parent`. */
export async function commitEdits(
  project: string,
  repository: Repository,
  parent: Commit | undefined,
  { found, edits }: Survey,
): Promise<void> {
  const code = [...found].filter(([, { kind }]) => kind === 'code')
  if (code.length > GIT_LIMITS.files) throw tooManyFiles()
  checkSizes(code.map(([path, { stats }]) => [path, stats]))
  const quoted = (path: string): string => `"${path.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`
  const message = `${parent ? 'Edit' : 'Add'} ${summaryOf(edits)}\n`

  async function* script(): AsyncGenerator<string | Buffer> {
    yield `commit ${repository.branch}\ncommitter NOSE Pluto <${OUR_ADDRESS}> now\n`
    yield `data ${Buffer.byteLength(message)}\n${message}${parent ? `from ${parent.id}\n` : ''}`
    for (const path of edits.filter((each) => !found.has(each))) yield `D ${quoted(path)}\n`
    for (const path of edits) {
      const stats = found.get(path)?.stats
      const content = stats && (await contentOf(join(projectDir(project), path), stats).catch(ifMissing))
      if (!content) continue
      const mode = stats.isSymbolicLink() ? MODES.link : stats.mode & 0o100 ? MODES.program : MODES.file
      yield `M ${mode} inline ${quoted(path)}\ndata ${content.length}\n`
      yield content
    }
    yield '\ndone\n'
  }
  await repository.git(['fast-import', '--quiet', '--done', '--date-format=now'], script())
}

/** Brings the deployed branch up to date with the folder, before a clone or a pull. */
export async function catchUp(project: string, repository: Repository): Promise<void> {
  const tip = await repository.commit(repository.branch)
  const now = await survey(project, repository, await readTree(repository, tip?.id))
  if (now.edits.length > 0) await commitEdits(project, repository, tip, now)
}

// A commit's files: listing them, checking that they stay inside the project, and writing them out.

import { lstatSync, mkdirSync, rmSync } from 'node:fs'
import { symlink, writeFile } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { Problem } from '../../base/problem'
import { eachLine } from '../../base/run'
import { formatSize, plural } from '../../values/print'
import { GIT_LIMITS, type Repository } from './repository'

export const MODES = { file: '100644', program: '100755', link: '120000', submodule: '160000' }

export type Entry = { mode: string; hash: string; size: number }
export type Tree = { files: Map<string, Entry>; submodules: string[] }

/** How much of the files' content is asked of git at a time. */
const BATCH_BYTES = 16_000_000

/** `a/b/c` gives `a` and `a/b`. */
export const foldersOf = (path: string): string[] =>
  [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index))

export function checkSizes(files: [path: string, { size: number }][]): void {
  const { fileBytes, treeBytes } = GIT_LIMITS
  const [path, large] = files.find(([, { size }]) => size > fileBytes) ?? []
  if (large)
    throw new Problem(
      `${path} is ${formatSize(large.size)}, and a file in git can be ${formatSize(fileBytes)}`,
      'Name it in .gitignore, and move it with upload or download.',
    )
  if (files.reduce((sum, [, { size }]) => sum + size, 0) > treeBytes)
    throw new Problem(`The files come to more than ${formatSize(treeBytes)}, which is the limit for git`)
}

export const tooManyFiles = (): Problem =>
  new Problem(
    `There are more than ${plural(GIT_LIMITS.files, 'file')}, which is the limit for git`,
    'Name packages and other folders that are not code in .gitignore.',
  )

function checkPath(path: string): void {
  // macOS ignores case, and some invisible characters.
  if (path.split('/').some((name) => /^(?:\.{0,2}|\.git)$/i.test(name.replace(/\p{Cf}/gu, ''))))
    throw new Problem(`The path ${path} is not allowed: it leads out of the project, or into .git`)
  if (path.includes('\ufffd')) throw new Problem(`The name of ${path} is not UTF-8`)
}

/** Undoes the quoting that git gives a path with a control character, a quote or a backslash. */
const unquote = (path: string): string =>
  path.startsWith('"')
    ? path.slice(1, -1).replace(/\\([0-7]{3}|.)/g, (_, code: string) => {
        const known = 'abtnvfr'.indexOf(code)
        if (code.length === 3) return String.fromCharCode(Number.parseInt(code, 8))
        return known < 0 ? code : String.fromCharCode(7 + known)
      })
    : path

/** With no commit, it is empty. The listing is cut off at the limit, since a small pack can name billions of files. */
export async function readTree(repository: Repository, commit: string | undefined): Promise<Tree> {
  const tree: Tree = { files: new Map(), submodules: [] }
  if (!commit) return tree
  const child = repository.spawn(['-c', 'core.quotePath=false', 'ls-tree', '-r', '--long', commit])
  let count = 0
  try {
    await eachLine(child.stdout, (line) => {
      const [, mode, hash = '', size, quoted = ''] = /^(\d+) \w+ (\w+) +(\S+)\t(.*)/s.exec(line) ?? []
      if (++count > GIT_LIMITS.files) throw tooManyFiles()
      const path = unquote(quoted)
      checkPath(path)
      if (mode === MODES.submodule) tree.submodules.push(path)
      else tree.files.set(path, { mode: mode!, hash, size: Number(size) })
    })
    if ((await child.exited) !== 0)
      throw new Problem(`git ls-tree failed: ${(await new Response(child.stderr).text()).trim()}`)
  } finally {
    child.kill()
  }
  const twice = [...tree.files.keys()].flatMap(foldersOf).find((folder) => tree.files.has(folder))
  if (twice) throw new Problem(`The commit has both a file and a folder named ${twice}`)
  checkSizes([...tree.files])
  return tree
}

/** A `..` after a name is refused too, since that name may be a link itself. So no chain of links can lead out. */
function checkLink(path: string, target: string): void {
  const steps = target.split('/').filter((step) => step !== '' && step !== '.')
  const ups = steps.lastIndexOf('..') + 1
  if (target.startsWith('/') || ups > foldersOf(path).length || steps.slice(0, ups).some((s) => s !== '..'))
    throw new Problem(
      `The link ${path} points to ${target}, which may be outside the project`,
      'A link must be relative, with any .. at its start, and stay inside.',
    )
}

/** Removes what is at a path, and any file or link that stands where one of its folders should be. */
function makeRoom(root: string, path: string): void {
  for (const folder of foldersOf(path).map((inner) => join(root, inner))) {
    if (lstatSync(folder, { throwIfNoEntry: false })?.isDirectory()) continue
    rmSync(folder, { force: true })
    mkdirSync(folder)
  }
  rmSync(join(root, path), { recursive: true, force: true })
}

function* inBatches(files: [string, Entry][]): Generator<[string, Entry][]> {
  let [start, bytes] = [0, 0]
  for (const [i, [, { size }]] of files.entries()) {
    bytes += size
    if (bytes < BATCH_BYTES && i < files.length - 1) continue
    yield files.slice(start, i + 1)
    ;[start, bytes] = [i + 1, 0]
  }
}

export async function* contentsOf(
  repository: Repository,
  files: [string, Entry][],
): AsyncGenerator<{ path: string; mode: string; content: Buffer }> {
  for (const batch of inBatches(files)) {
    const wanted = batch.map(([, { hash }]) => `${hash}\n`).join('')
    const contents = await repository.git(['cat-file', '--batch'], [wanted])
    let at = 0
    for (const [path, { mode, size }] of batch) {
      const start = contents.indexOf('\n', at) + 1
      at = start + size + 1
      yield { path, mode, content: contents.subarray(start, start + size) }
    }
  }
}

/** Writes the files exactly as they were committed, and never through a link. */
export async function writeFiles(
  repository: Repository,
  files: [string, Entry][],
  root: string,
): Promise<void> {
  for await (const { path, mode, content } of contentsOf(repository, files)) {
    makeRoom(root, path)
    if (mode === MODES.link) {
      checkLink(path, String(content))
      await symlink(String(content), join(root, path))
      continue
    }
    const rights = /^\.env(?:\.|$)/.test(basename(path)) ? 0o600 : mode === MODES.program ? 0o777 : 0o666
    await writeFile(join(root, path), content, { flag: 'wx', mode: rights })
  }
}

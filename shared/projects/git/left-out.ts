// What a commit names but does not hold: submodules, and files that are in Git LFS.

import { basename } from 'node:path'
import { summaryOf } from '../versions'
import type { Repository } from './repository'
import { contentsOf, type Entry, type Tree } from './tree'

const POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n/
const POINTER_BYTES = { least: 120, most: 1024 }

async function matching(
  repository: Repository,
  files: [string, Entry][],
  pattern: RegExp,
): Promise<string[]> {
  const paths: string[] = []
  for await (const { path, content } of contentsOf(repository, files))
    if (pattern.test(content.toString('latin1'))) paths.push(path)
  return paths
}

async function pointersIn(repository: Repository, { files }: Tree): Promise<string[]> {
  const attributes = [...files].filter(([path]) => basename(path) === '.gitattributes')
  if ((await matching(repository, attributes, /filter=lfs/)).length === 0) return []
  const small = [...files].filter(([, { size }]) => size >= POINTER_BYTES.least && size <= POINTER_BYTES.most)
  return matching(repository, small, POINTER)
}

/** A line for each kind that the commit has. `remedies` say how to get the real files. */
export async function leftOut(
  repository: Repository,
  tree: Tree,
  remedies: { submodules: string; pointers: string },
): Promise<string[]> {
  const { submodules } = tree
  const pointers = await pointersIn(repository, tree)
  return [
    submodules.length > 0 && `Submodules are left out: ${summaryOf(submodules)}. ${remedies.submodules}`,
    pointers.length > 0 &&
      `Files in Git LFS came as pointers, without their content: ${summaryOf(pointers)}. ${remedies.pointers}`,
  ].filter((line) => line !== false)
}

// The files that a project's author writes, without packages, tools' folders and what a build made.

import { join } from 'node:path'
import { entriesIn, stampOf } from '../base/files'
import type { Found } from '../protocol/editor'
import { OUTPUT_FOLDERS, scriptIn } from './output'

/** Far more than a project that is written by hand has, and few enough to list at each save. */
export const MAX_OWN_FILES = 10_000

const isSkipped = (name: string): boolean =>
  /^(?:node_modules|__pycache__|venv|\.(?!well-known$|github$).*)$/.test(name)

export const builtFolders = (folder: string): string[] => (scriptIn(folder, 'build') ? OUTPUT_FOLDERS : [])

/** Paths within the folder. Shallow ones come first, so that the limit cuts only the deepest. */
export function ownFiles(folder: string): Found<string> {
  const [items, folders, built] = [[] as string[], [''], builtFolders(folder)]
  for (const inner of folders) {
    for (const entry of entriesIn(join(folder, inner))) {
      const path = join(inner, entry.name)
      if (items.length >= MAX_OWN_FILES || folders.length > MAX_OWN_FILES) return { items, isCut: true }
      if (entry.isDirectory()) {
        if (!isSkipped(entry.name) && !built.includes(path)) folders.push(path)
      } else if (entry.isFile() || stampOf(join(folder, path))) items.push(path)
    }
  }
  return { items, isCut: false }
}

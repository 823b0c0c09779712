// Text files of any size, encoding and kind of line end, by line.

import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { isFolder } from '../base/files'
import { followLines, readLastLines } from '../text/follow'
import { inspect, inspectText, linesOf } from '../text/read'
import { pauseIfDue } from '../values/pace'
import type { Stream } from '../values/stream'

/** False for a folder or a binary file, which the other two refuse. */
export const isTextFile = async (path: string): Promise<boolean> =>
  !isFolder(path) && !(await inspect(path)).isBinary

/** Reads only as far as the lines are taken. */
export const readLines = async (path: string): Promise<Stream> => linesOf(await inspectText(path))

/** With `follow`, goes on with each new line until Ctrl-C, even if the file is replaced. */
export async function lastLines(
  path: string,
  count: number,
  { follow = false } = {},
): Promise<string[] | Stream> {
  const file = await inspectText(path)
  if (follow) return followLines(file, count)
  // Files such as those in /proc have text but no size.
  return file.size === 0 ? linesOf(file).last(count) : readLastLines(file, count)
}

/** These paths, with each folder replaced by the files under it. Links, .git and node_modules there are passed over. */
export async function filesIn(paths: string[]): Promise<string[]> {
  const files: string[] = []
  async function visit(folder: string): Promise<void> {
    await pauseIfDue()
    for (const entry of (await readdir(folder, { withFileTypes: true })).sort((a, b) =>
      a.name < b.name ? -1 : 1,
    )) {
      if (entry.isFile()) files.push(join(folder, entry.name))
      else if (entry.isDirectory() && !['.git', 'node_modules'].includes(entry.name))
        await visit(join(folder, entry.name))
    }
  }
  for (const path of paths) {
    if (isFolder(path)) await visit(path)
    else files.push(path)
  }
  return files
}

// Text files of any size, encoding and kind of line end, by line.

import { isFolder } from '../base/files'
import { followLines, readLastLines } from '../text/follow'
import { inspect, inspectText, linesOf } from '../text/read'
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

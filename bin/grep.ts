// Keep the lines that hold a text or match a regex.
// In a table, keep the rows in which any cell does.

import { filesIn, isTextFile, readLines } from '@/files'
import { Stream } from '@/pipe'
import { Problem } from '@/problem'
import type { Path, ShapeDetails, Value } from '@/shared/types'
import { isRow, makeRow, toText } from '@/values'

export const shape: ShapeDetails = {
  input: 'items',
  params: {
    pattern: { description: 'a string is matched literally' },
    ignoreCase: { short: 'i', description: 'take capitals and small letters as the same' },
    invertMatch: { short: 'v', description: 'keep what does not match' },
    lineNumber: { short: 'n', description: 'put its number before each line' },
    recursive: { short: 'rR', description: 'search the files in folders, but not .git or node_modules' },
  },
  examples: [
    { code: 'grep -in error log.txt', files: { 'log.txt': 'ok\nERROR\n' }, value: ['2:ERROR'] },
    { code: 'grep -r milk', files: { 'lists/shop.txt': 'milk' }, value: ['lists/shop.txt:milk'] },
    { code: '[cat cot dog] | grep //^c.t//', value: ['cat', 'cot'] },
  ],
}

export default async function (
  items: Stream | undefined,
  pattern: string | RegExp,
  path: Path[] = [],
  ignoreCase = false,
  invertMatch = false,
  lineNumber = false,
  recursive = false,
): Promise<Stream> {
  const given = typeof pattern === 'string' ? new RegExp(RegExp.escape(pattern)) : pattern
  // With `g` or `y`, a regex would remember its place from one line to the next.
  const flags = given.flags.replace(/[gy]/g, '')
  const regex = new RegExp(given, ignoreCase && !given.ignoreCase ? `${flags}i` : flags)
  const matches = (item: Value): boolean =>
    isRow(item) ? Object.values(item).some(matches) : item !== null && regex.test(toText(item))

  function search(source: Stream, label: string): Stream {
    let number = 0
    const kept = source.filter((item) => ++number > 0 && matches(item) !== invertMatch)
    if (!label && !lineNumber) return kept
    return kept.map((item) =>
      isRow(item)
        ? makeRow([['#', number], ...Object.entries(item)])
        : `${label}${lineNumber ? `${number}:` : ''}${toText(item)}`,
    )
  }

  if (items) return search(items, '')
  if (path.length === 0 && !recursive)
    throw new Problem('grep needs a path, or something piped to it', 'Usage: see help grep')
  // Among several paths, as from a glob, folders and binary files are passed over.
  const paths = recursive ? await filesIn(path.length > 0 ? path : ['.']) : path
  const isAlone = paths.length === 1 && paths[0] === path[0]
  const files: [label: string, lines: Stream][] = []
  for (const file of paths)
    if (isAlone || (await isTextFile(file))) files.push([isAlone ? '' : `${file}:`, await readLines(file)])
  return Stream.of(files)
    .flatMap(([label, lines]) => search(lines, label))
    .map((line) => Buffer.from(line as string).toString()) // Copied, as a substring keeps its whole chunk in memory.
}

// Keep the lines that hold a text or match a regex.
// In a table, keep the rows in which any cell does.

import { Stream } from '@/pipe'
import type { Path, ShapeDetails, Value } from '@/shared/types'
import { isFolder } from '../shared/projects/projects'
import { inspect, inspectText, linesOf } from '../shared/text/read'
import { toText } from '../shared/values/print'
import { isRow, makeRow } from '../shared/values/value'
import { needSource, stateless } from './lib/items'

export const shape: ShapeDetails = {
  input: 'items',
  params: {
    pattern: { description: 'a string is matched literally' },
    ignoreCase: { short: 'i', description: 'take capitals and small letters as the same' },
    invertMatch: { short: 'v', description: 'keep what does not match' },
    lineNumber: { short: 'n', description: 'put its number before each line' },
  },
  examples: [
    { code: 'grep -in error log.txt', files: { 'log.txt': 'ok\nERROR\n' }, value: ['2:ERROR'] },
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
): Promise<Stream> {
  const regex = stateless(
    typeof pattern === 'string' ? new RegExp(RegExp.escape(pattern)) : pattern,
    ignoreCase ? 'i' : '',
  )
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
  needSource('grep', path[0])
  // Among several paths, as from a glob, folders and binary files are passed over.
  const files = []
  for (const file of path)
    if (path.length === 1 || !isFolder(file))
      files.push(await (path.length > 1 ? inspect : inspectText)(file))
  return Stream.of(files.filter(({ isBinary }) => !isBinary))
    .flatMap((file) => search(linesOf(file), path.length > 1 ? `${file.path}:` : ''))
    .map((line) => Buffer.from(line as string).toString()) // A slice would keep its whole chunk alive.
}

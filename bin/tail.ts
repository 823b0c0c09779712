// Give the last lines of a file, or the last items of a pipe.

import type { Stream } from '@/pipe'
import type { Input, Path, ShapeDetails } from '@/shared/types'
import { followLines, lastLines } from '../shared/text/follow'
import { inspectText, linesOf } from '../shared/text/read'
import { checkCount, lastItems, needSource } from './lib/items'

export const shape: ShapeDetails = {
  input: 'items',
  params: {
    lines: { short: 'n', description: 'how many' },
    follow: { short: 'fF', description: 'go on with new lines until Ctrl-C, even if the file is replaced' },
  },
  examples: [
    { code: 'tail log.txt lines=1', files: { 'log.txt': 'a\nb\n' }, value: ['b'] },
    { code: 'tail -f log.txt | grep ERROR | first', files: { 'log.txt': 'ok\nERROR\n' }, value: 'ERROR' },
  ],
}

export default async function (items?: Stream, path?: Path, lines = 10, follow = false): Promise<Input> {
  const count = checkCount('lines', lines)
  if (items) return follow && items.live ? items : lastItems(items, count)
  const file = await inspectText(needSource('tail', path))
  if (follow) return followLines(file, count)
  // Files such as those in /proc have text but no size.
  return file.size === 0 ? lastItems(linesOf(file), count) : lastLines(file, count)
}

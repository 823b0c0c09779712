// Give the last lines of a file, or the last items of a pipe.

import { lastLines } from '@/files'
import type { Stream } from '@/pipe'
import { Problem } from '@/problem'
import type { Input, Path, ShapeDetails } from '@/shared/types'
import { checkCount } from '@/values'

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
  if (items) return follow && items.live ? items : items.last(count)
  if (path === undefined)
    throw new Problem('tail needs a path, or something piped to it', 'Usage: see help tail')
  return lastLines(path, count, { follow })
}

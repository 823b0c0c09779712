// Give the first lines of a file, or the first items of a pipe.

import { readLines } from '@/files'
import type { Stream } from '@/pipe'
import { Problem } from '@/problem'
import type { Path, ShapeDetails } from '@/shared/types'
import { checkCount } from '@/values'

export const shape: ShapeDetails = {
  input: 'items',
  params: { lines: { short: 'n', description: 'how many' } },
  examples: [
    { code: 'head log.txt lines=1', files: { 'log.txt': 'a\nb\n' }, value: ['a'] },
    { code: 'range 1 1000000000 | head 3', value: [1, 2, 3] },
  ],
}

export default async function (items?: Stream, path?: Path, lines = 10): Promise<Stream> {
  const source = items ?? (path === undefined ? undefined : await readLines(path))
  if (!source) throw new Problem('head needs a path, or something piped to it', 'Usage: see help head')
  return source.take(checkCount('lines', lines))
}

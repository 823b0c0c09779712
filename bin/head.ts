// Give the first lines of a file, or the first items of a pipe.

import type { Stream } from '@/pipe'
import type { Path, ShapeDetails } from '@/shared/types'
import { inspectText, linesOf } from '../shared/text/read'
import { checkCount, needSource } from './lib/items'

export const shape: ShapeDetails = {
  input: 'items',
  params: { lines: { short: 'n', description: 'how many' } },
  examples: [
    { code: 'head log.txt lines=1', files: { 'log.txt': 'a\nb\n' }, value: ['a'] },
    { code: 'range 1 1000000000 | head 3', value: [1, 2, 3] },
  ],
}

export default async function (items?: Stream, path?: Path, lines = 10): Promise<Stream> {
  const source = items ?? linesOf(await inspectText(needSource('head', path)))
  return source.take(checkCount('lines', lines))
}

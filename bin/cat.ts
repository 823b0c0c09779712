// Give the text of files.
// A picture is shown, and any other binary file is described.

import { Stream } from '@/pipe'
import { Problem } from '@/problem'
import type { CommandOutput, Path, ShapeDetails } from '@/shared/types'
import { describeBinary, inspect, linesOf, type Opened, readWhole } from '../shared/text/read'
import { LazyText, splitLines } from '../shared/values/text'
import { showBinary } from './lib/files/picture'

export const shape: ShapeDetails = {
  input: 'piped',
  params: { numbered: { short: 'n', description: 'number the lines' } },
  examples: [
    { code: 'cat notes.txt', files: { 'notes.txt': 'milk' }, value: 'milk' },
    { code: 'cat -n notes.txt', files: { 'notes.txt': 'milk\neggs' }, value: '     1\tmilk\n     2\teggs' },
  ],
}

/** A larger file is read lazily, as the next command asks for it. */
const LAZY_BYTES = 8_000_000

const withNumber = (line: string, i: number): string => `${String(i + 1).padStart(6)}\t${line}`
const textOf = async (file: Opened): Promise<string> =>
  file.isBinary ? `${describeBinary(file)}\n` : readWhole(file)

export default async function (
  piped?: string,
  path: Path[] = [],
  numbered = false,
): Promise<CommandOutput | LazyText> {
  if (piped === undefined && path.length === 0)
    throw new Problem('cat is missing its argument "path"\nUsage: cat <path…> [--numbered]')
  const files: Opened[] = []
  for (const file of path) files.push(await inspect(file))
  if (files.length === 1 && files[0]!.isBinary) return showBinary(files[0]!)

  const whole = async (): Promise<string> => {
    let text = piped ?? ''
    for (const file of files) text += await textOf(file)
    return numbered ? splitLines(text).map(withNumber).join('\n') : text
  }
  if (files.reduce((sum, { size }) => sum + size, 0) < LAZY_BYTES) return whole()
  let count = 0
  const lines = Stream.of(files).flatMap((file) =>
    file.isBinary ? Stream.of([describeBinary(file)]) : linesOf(file),
  )
  return new LazyText(
    lines.map((line) => (numbered ? withNumber(line, count++) : line)),
    whole,
  )
}

// Give the text of files.
// A picture is shown, and any other binary file is described.

import { Stream } from '@/pipe'
import { Problem } from '@/problem'
import type { CommandOutput, Path, ShapeDetails } from '@/shared/types'
import { describeBinary, inspect, linesOf, type Opened, readWhole } from '../shared/text/read'
import { splitLines } from '../shared/values/text'
import { showBinary } from './lib/files/picture'
import { ExactText } from './lib/programs/exact-text'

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
): Promise<CommandOutput | ExactText> {
  if (piped === undefined && path.length === 0)
    throw new Problem('cat is missing its argument "path"\nUsage: cat <path…> [--numbered]')
  const files: Opened[] = []
  for (const file of path) files.push(await inspect(file))
  const shown = files.length === 1 && files[0]!.isBinary ? await showBinary(files[0]!) : undefined
  if (typeof shown === 'object') return shown

  const whole = async (): Promise<string> => {
    if (shown) return shown
    let text = piped ?? ''
    for (const file of files) text += await textOf(file)
    return numbered ? splitLines(text).map(withNumber).join('\n') : text
  }
  async function* bytes(): AsyncGenerator<Uint8Array> {
    yield Buffer.from(numbered ? await whole() : (piped ?? ''))
    if (!numbered) for (const file of files) yield* Bun.file(file.path).stream()
  }
  const size = files.reduce((sum, file) => sum + file.size, 0)
  if (size < LAZY_BYTES) {
    const text = await whole()
    const isAsStored =
      files.every((file) => !file.isBinary && file.encoding === 'utf-8') &&
      (size === 0 || Buffer.byteLength(text) === size + Buffer.byteLength(piped ?? ''))
    if (numbered || isAsStored) return text
    return new ExactText(Stream.of(splitLines(text)), async () => text, await Array.fromAsync(bytes()))
  }
  let count = 0
  const lines = Stream.of(files).flatMap((file) =>
    file.isBinary ? Stream.of([describeBinary(file)]) : linesOf(file),
  )
  return new ExactText(
    lines.map((line) => (numbered ? withNumber(line, count++) : line)),
    whole,
    bytes(),
  )
}

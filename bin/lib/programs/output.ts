// A program's standard output, as lines, as one text, or as bytes for the next program.

import { Problem } from '../../../shared/base/problem'
import { MAX_LINE_BYTES } from '../../../shared/text/read'
import { MAX_TEXT_LENGTH } from '../../../shared/values/arithmetic'
import { formatSize } from '../../../shared/values/print'
import { Stream } from '../../../shared/values/stream'
import { type Bytes, ExactText } from './exact-text'

/** Other bytes would be changed without a sign, and `save` would then write a broken file. */
async function* textOf(name: string, bytes: Bytes): AsyncGenerator<string> {
  const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })
  function decode(chunk?: Uint8Array): string {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined })
    } catch {
      throw new Problem(
        `The output of ${name} is not UTF-8 text`,
        'Have it write to a file, or pipe it to another program, as in: run … | run dd of=FILE',
      )
    }
  }
  for await (const chunk of bytes) yield decode(chunk)
  yield decode()
}

async function* linesOf(name: string, bytes: Bytes): AsyncGenerator<string[]> {
  let rest = ''
  for await (const text of textOf(name, bytes)) {
    const lines = text.split('\n')
    lines[0] = rest + lines[0]
    rest = lines.pop()!
    if (rest.length > MAX_LINE_BYTES)
      throw new Problem(`${name} printed a line longer than ${formatSize(MAX_LINE_BYTES)}`)
    yield lines.map((line) => (line.endsWith('\r') ? line.slice(0, -1) : line))
  }
  if (rest) yield [rest]
}

async function wholeOf(name: string, bytes: Bytes): Promise<string> {
  let whole = ''
  for await (const text of textOf(name, bytes)) {
    if (whole.length + text.length > MAX_TEXT_LENGTH)
      throw new Problem(
        `${name} printed more than ${formatSize(MAX_TEXT_LENGTH)}, which is the limit for one text`,
      )
    whole += text
  }
  return whole
}

/** Only one of the three can be read. `stop` ends the program. */
export class ProgramOutput extends ExactText {
  constructor(name: string, bytes: Bytes, stop: () => void) {
    super(
      new Stream(Stream.batches(linesOf(name, bytes)).pull, stop, true),
      () => wholeOf(name, bytes),
      bytes,
    )
  }
}

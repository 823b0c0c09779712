// What is piped to `nose eval`. It is read only if the code asks for it, since a caller may never close it.

import { fstatSync } from 'node:fs'
import { decodeText, SAMPLE_BYTES, type Sniffed, sniff } from '../../shared/base/decode'
import { Problem } from '../../shared/base/problem'
import { lastLineEnd, linesIn, lineTooLong, MAX_LINE_BYTES } from '../../shared/text/read'
import { MAX_TEXT_LENGTH } from '../../shared/values/arithmetic'
import { formatSize } from '../../shared/values/print'
import { Stream } from '../../shared/values/stream'
import { LazyText } from '../../shared/values/text'

/** False for a keyboard, and for /dev/null. */
export const isPipedIn = (): boolean => !fstatSync(0).isCharacterDevice()

export async function readStandardInput(): Promise<string> {
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of Bun.stdin.stream()) {
    size += chunk.length
    if (size > MAX_TEXT_LENGTH)
      throw new Problem(
        `Standard input is more than ${formatSize(MAX_TEXT_LENGTH)}, which is the limit for reading it whole`,
        'Start with lines or grep, which read any amount.',
      )
    chunks.push(chunk)
  }
  return decodeText(Buffer.concat(chunks))
}

async function* lineBatches(): AsyncGenerator<string[]> {
  let held = Buffer.alloc(0)
  let sniffed: Sniffed | undefined
  for await (const chunk of Bun.stdin.stream()) {
    const mark = sniffed ? 0 : sniff(chunk.subarray(0, SAMPLE_BYTES)).mark
    sniffed ??= sniff(chunk.subarray(0, SAMPLE_BYTES))
    held = Buffer.concat([held, chunk.subarray(mark)])
    const end = lastLineEnd(held, sniffed)
    yield linesIn(held.subarray(0, end), sniffed)
    held = held.subarray(end)
    if (held.length >= MAX_LINE_BYTES) throw lineTooLong('Standard input')
  }
  if (sniffed) yield linesIn(held, sniffed)
}

export const standardInput = (): LazyText => new LazyText(Stream.batches(lineBatches()), readStandardInput)

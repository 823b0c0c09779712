// Reading users' text files: whole, or by line in bounded memory.

import { type FileHandle, open, readFile } from 'node:fs/promises'
import { decode, decodeAs, decodeText, isBinary, SAMPLE_BYTES, type Sniffed, sniff } from '../base/decode'
import { Problem } from '../base/problem'
import { progress } from '../shell/task'
import { MAX_TEXT_LENGTH } from '../values/arithmetic'
import { formatSize } from '../values/print'
import { Stream } from '../values/stream'
import { splitLines } from '../values/text'
import { garbledWord, type Storage } from './code-pages'
import { kindOf } from './kinds'

/** Small enough that each chunk's strings are freed by a minor garbage collection. */
export const CHUNK_BYTES = 64 * 1024
/** A longer line is refused, since a file with no line breaks would otherwise be held whole. */
export const MAX_LINE_BYTES = 16_000_000

/** A smaller file is read in one go, with no progress shown. */
const QUICK_BYTES = 32_000_000

export type Opened = Sniffed & { path: string; size: number; start: Uint8Array; isBinary: boolean }

export async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, position)
  return buffer.subarray(0, bytesRead)
}

/** Detects a file's encoding, and whether it is binary, from its first bytes. */
export async function inspect(path: string): Promise<Opened> {
  await using file = await open(path)
  const stats = await file.stat()
  if (stats.isDirectory()) throw new Problem(`${path} is a folder, not a file`, 'See what is in it with ls.')
  const start = await readAt(file, 0, SAMPLE_BYTES)
  return { path, size: stats.size, start, isBinary: isBinary(start), ...sniff(start) }
}

export const describeBinary = ({ path, start, size }: Opened): string =>
  `${path} is ${kindOf(start).name}, ${formatSize(size)}`

export function checkText(opened: Opened): Opened {
  if (opened.isBinary) throw new Problem(`${describeBinary(opened)}, and not text`)
  return opened
}

export const inspectText = async (path: string): Promise<Opened> => checkText(await inspect(path))

async function readBytes({ path, size }: Opened): Promise<Buffer> {
  if (size > MAX_TEXT_LENGTH) {
    throw new Problem(
      `${path} is ${formatSize(size)}, and the limit for reading a file whole is ${formatSize(MAX_TEXT_LENGTH)}`,
      'head, tail and grep read files of any size.',
    )
  }
  if (size > 0 && size < QUICK_BYTES) return readFile(path)
  const chunks: Uint8Array[] = []
  let done = 0
  for await (const chunk of Bun.file(path).stream()) {
    chunks.push(chunk)
    done += chunk.length
    progress(`Reading ${path}`, done, size)
  }
  return Buffer.concat(chunks)
}

export const readWhole = async (opened: Opened): Promise<string> => decodeText(await readBytes(opened))

/** Reads a data file whole, and refuses to guess its encoding: wrong letters would spread to other files unseen. */
export async function readExactly(
  opened: Opened,
  encoding: string | undefined,
): Promise<Storage & { text: string }> {
  const bytes = await readBytes(opened)
  const names = 'such as windows-1252, windows-1250, windows-1251, macintosh, gbk, shift_jis or euc-kr'
  if (encoding === undefined) {
    const decoded = decode(bytes)
    const word = decoded.encoding === 'windows-1252' && garbledWord(decoded.text)
    if (!word) return decoded
    throw new Problem(
      `${opened.path} is not UTF-8, and does not say which encoding it has. In Windows-1252 it would read "${word.replace(/\p{Cc}/gu, '?')}"`,
      `Add encoding=NAME, ${names}.`,
    )
  }
  try {
    return {
      ...sniff(bytes),
      named: encoding,
      text: new TextDecoder(encoding, { fatal: true }).decode(bytes),
    }
  } catch (error) {
    const cause =
      error instanceof RangeError
        ? `There is no encoding "${encoding}"`
        : `${opened.path} is not in ${encoding}`
    throw new Problem(cause, `Try another, ${names}.`)
  }
}

/** Where the last whole line in these bytes ends, or 0. */
export function lastLineEnd(bytes: Buffer, { encoding }: Sniffed): number {
  const width = encoding.startsWith('utf-32') ? 4 : encoding.startsWith('utf-16') ? 2 : 1
  const unit = (at: number): number =>
    encoding.endsWith('be') ? bytes.readUIntBE(at, width) : bytes.readUIntLE(at, width)
  const whole = bytes.length - (bytes.length % width)
  for (let end = whole; end > 0; end -= width) {
    const code = unit(end - width)
    // A carriage return at the very end may be the first half of a CRLF.
    if (code === 10 || (code === 13 && end < whole)) return end
  }
  return 0
}

export const linesIn = (bytes: Uint8Array, { encoding }: Sniffed): string[] =>
  splitLines(decodeAs(bytes, encoding).text)

export const lineTooLong = (path: string): Problem =>
  new Problem(`${path} has a line longer than ${formatSize(MAX_LINE_BYTES)}`)

async function* lineBatches(opened: Opened): AsyncGenerator<string[]> {
  await using file = await open(opened.path)
  let buffer = Buffer.allocUnsafe(CHUNK_BYTES)
  let held = 0
  for (let position = opened.mark; ; ) {
    const { bytesRead } = await file.read(buffer, held, buffer.length - held, position)
    if (bytesRead === 0) break
    position += bytesRead
    progress(`Reading ${opened.path}`, position, opened.size)
    const filled = held + bytesRead
    const end = lastLineEnd(buffer.subarray(0, filled), opened)
    if (end > 0) yield linesIn(buffer.subarray(0, end), opened)
    held = buffer.copy(buffer, 0, end, filled)
    if (held >= MAX_LINE_BYTES) throw lineTooLong(opened.path)
    if (held === buffer.length) buffer = Buffer.concat([buffer], buffer.length * 2)
  }
  yield linesIn(buffer.subarray(0, held), opened)
}

export const linesOf = (opened: Opened): Stream<string> => Stream.batches(lineBatches(opened))

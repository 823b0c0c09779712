// Opening and saving a file for the editor, so that it keeps its encoding and line ends.

import { isUtf8 } from 'node:buffer'
import { mkdir, readFile, stat } from 'node:fs/promises'
import { dirname } from 'node:path'
import { decode, encode, isBinary } from '../base/decode'
import { stampOf, writeAtomic } from '../base/files'
import { ifMissing, Problem } from '../base/problem'
import { MAX_EDIT_BYTES } from '../protocol/messages'
import { formatSize } from '../values/print'

/** The stamp is empty for a file that does not exist yet. `caveat` says why the text may not be as it was written. */
export type EditableText = { text: string; stamp: string; caveat?: string }

type Original = ReturnType<typeof decode> & { lineEnd: string; bytes: Buffer }

async function readOriginal(path: string): Promise<Original> {
  const stats = await stat(path).catch(ifMissing)
  if (stats && !stats.isFile()) throw new Problem(`${path} is not a file`)
  if (stats && stats.size > MAX_EDIT_BYTES)
    throw new Problem(`${path} is too large to edit: the limit is ${formatSize(MAX_EDIT_BYTES)}`)
  const bytes = stats ? await readFile(path) : Buffer.alloc(0)
  if (isBinary(bytes)) throw new Problem(`${path} is a binary file, so it cannot be edited as text`)
  const decoded = decode(bytes)
  // A byte-order mark says UTF-8, however many stray bytes follow it.
  if (decoded.mark && decoded.encoding === 'windows-1252') decoded.encoding = 'utf-8'
  // Mixed line ends are left just as they are.
  const ends = new Set(decoded.text.match(/\r\n|\r|\n/g))
  return { ...decoded, bytes, lineEnd: ends.size === 1 ? [...ends][0]! : '\n' }
}

function caveatOf(original: Original): string | undefined {
  const { text, encoding, bytes } = original
  if (encoding === 'windows-1252') return 'Not UTF-8, so it is shown and saved as Windows-1252'
  if (encoding === 'utf-8')
    return isUtf8(bytes)
      ? undefined
      : 'Some bytes are not UTF-8. They are lost only on a line that you change.'
  return bytes.equals(encode(text, original)!)
    ? undefined
    : `Damaged ${encoding}: a save replaces the bad bytes`
}

export async function readForEditing(path: string): Promise<EditableText> {
  const stamp = stampOf(path)
  const original = await readOriginal(path)
  return { text: original.text.replaceAll(original.lineEnd, '\n'), stamp, caveat: caveatOf(original) }
}

/** Gives each unchanged line its old bytes, for a file whose stray bytes were decoded by a guess. */
function withStrayBytes(edited: Uint8Array, original: Original): Buffer {
  // Latin-1 holds one byte in each character. Line ends are ASCII, so the old bytes and their text split alike.
  const linesOf = (bytes: Uint8Array): string[] =>
    Buffer.from(bytes)
      .toString('latin1')
      .split(/([\r\n])/)
  const decoded = linesOf(encode(original.text, original)!)
  const old = Map.groupBy(linesOf(original.bytes), (_, index) => decoded[index])
  for (const alike of old.values()) alike.reverse()
  const lines = linesOf(edited).map((line) => old.get(line)?.pop() ?? line)
  return Buffer.from(lines.join(''), 'latin1')
}

export async function saveFile(path: string, content: string | Uint8Array): Promise<void> {
  await mkdir(dirname(path), { recursive: true })
  await writeAtomic(path, content)
}

export async function saveEdited(path: string, text: string): Promise<void> {
  const original = await readOriginal(path)
  const bytes = encode(text.replaceAll('\n', original.lineEnd), original)
  if (!bytes)
    throw new Problem(
      `${path} is in ${original.encoding}, which cannot hold all of this text`,
      'Remove the new symbols, or save the text in a new file.',
    )
  const hasStrayBytes = original.encoding === 'utf-8' && !isUtf8(original.bytes)
  await saveFile(path, hasStrayBytes ? withStrayBytes(bytes, original) : bytes)
}

// Opening and saving a file for the editor, so that it keeps its encoding and line ends.

import { mkdir, readFile, stat } from 'node:fs/promises'
import { dirname } from 'node:path'
import { decode, encode, isBinary } from '../base/decode'
import { stampOf, writeAtomic } from '../base/files'
import { ifMissing, Problem } from '../base/problem'
import { MAX_EDIT_BYTES } from '../protocol/messages'
import { formatSize } from '../values/print'

/** The stamp is empty for a file that does not exist yet. */
export type EditableText = { text: string; stamp: string }

async function readOriginal(path: string): Promise<ReturnType<typeof decode> & { lineEnd: string }> {
  const stats = await stat(path).catch(ifMissing)
  if (stats && !stats.isFile()) throw new Problem(`${path} is not a file`)
  if (stats && stats.size > MAX_EDIT_BYTES)
    throw new Problem(`${path} is too large to edit: the limit is ${formatSize(MAX_EDIT_BYTES)}`)
  const bytes = stats ? await readFile(path) : new Uint8Array()
  if (isBinary(bytes)) throw new Problem(`${path} is a binary file, so it cannot be edited as text`)
  const decoded = decode(bytes)
  // Mixed line ends are left just as they are.
  const ends = new Set(decoded.text.match(/\r\n|\r|\n/g))
  return { ...decoded, lineEnd: ends.size === 1 ? [...ends][0]! : '\n' }
}

export async function readForEditing(path: string): Promise<EditableText> {
  const stamp = stampOf(path)
  const { text, lineEnd } = await readOriginal(path)
  return { text: text.replaceAll(lineEnd, '\n'), stamp }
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
  await saveFile(path, bytes)
}

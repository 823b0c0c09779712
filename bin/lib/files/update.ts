// Saving data over the file that it came from, or at its end, in that file's own style and encoding.

import { writeAtomic } from '../../../shared/base/files'
import { Problem, Stop } from '../../../shared/base/problem'
import { type FormatName, isSeparated, loadFormat, parseAs, readingOf } from '../../../shared/formats'
import { encodeAs, type Storage } from '../../../shared/text/code-pages'
import { inspectText, readExactly } from '../../../shared/text/read'
import { columnsOf, equal, type Value } from '../../../shared/values/value'
import { openingOf } from './opened'

export function bytesFor(path: string, text: string, storage: Storage): Uint8Array {
  const bytes = encodeAs(text, storage)
  if (bytes) return bytes
  throw new Problem(
    `${path} is in ${storage.named ?? storage.encoding}, which cannot hold all of this text`,
    'Save it under a new name, which gives UTF-8.',
  )
}

/** Gives false, and does nothing, if the file holds something else, or nothing that can be read. */
export async function updateFile(path: string, name: FormatName, value: Value): Promise<boolean> {
  const opening = openingOf(path)
  const reading = readingOf(opening ?? {}, path)
  const format = await loadFormat(name)
  let edit: { text?: string; storage: Storage }
  try {
    const { text: old, ...storage } = await readExactly(await inspectText(path), opening?.encoding)
    if (!old.trim()) return false
    // A table that was not read from this file takes its style only if it has the same columns.
    if (!opening && isSeparated(name)) {
      const rows = await format.read(old, { tell: () => {} })
      if (!equal(columnsOf([rows].flat()), columnsOf([value].flat()))) return false
    }
    edit = { text: await format.update?.(old, value, reading), storage }
  } catch (error) {
    if (error instanceof Problem && !(error instanceof Stop)) return false
    throw error
  }
  if (edit.text !== undefined) await writeAtomic(path, bytesFor(path, edit.text, edit.storage))
  return edit.text !== undefined
}

/** A file's text before and after more items are added. */
export async function withMoreItems(
  path: string,
  name: FormatName,
  value: Value,
): Promise<{ old: string; text: string; storage: Storage }> {
  const opening = openingOf(path) ?? {}
  const reading = readingOf(opening, path)
  const format = await loadFormat(name)
  const { text: old, ...storage } = await readExactly(await inspectText(path), opening.encoding)
  if (format.append) return { old, storage, text: await format.append(old, value, reading) }
  const items = await parseAs(name, old, {}, path)
  if (!Array.isArray(items)) throw new Problem(`Cannot append to ${path}: it does not hold a list`)
  const all = items.concat(value)
  return { old, storage, text: (await format.update?.(old, all, reading)) ?? format.write(all) }
}

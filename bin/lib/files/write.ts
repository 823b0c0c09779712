// Writing a pipe to a file, for `save`.

import { open } from 'node:fs/promises'
import { decode, decodeAs } from '../../../shared/base/decode'
import { writeAtomic } from '../../../shared/base/files'
import { Problem } from '../../../shared/base/problem'
import { type FormatName, formatOfPath, isSeparated, loadFormat } from '../../../shared/formats'
import { CHUNK_BYTES, inspectText, type Opened } from '../../../shared/text/read'
import { echoEndsLine } from '../../../shared/values/marks'
import { toText } from '../../../shared/values/print'
import { Stream } from '../../../shared/values/stream'
import { collect, type Input, itemsOf } from '../../../shared/values/text'
import { isRow, type Value } from '../../../shared/values/value'
import { openingOf } from './opened'
import { bytesFor, updateFile, withMoreItems } from './update'

function asLine(item: Value): string {
  if (!isRow(item)) return toText(item)
  throw new Problem(
    'A record or table needs a format',
    'Use a name that ends in .csv, .json, .yaml or .toml, or pipe it through to first.',
  )
}

/** Strings are written as they are. So are lines, unless the format would quote them. */
const isText = (value: Value, format: FormatName): boolean =>
  typeof value === 'string' ||
  (isSeparated(format) &&
    Array.isArray(value) &&
    value.length > 0 &&
    value.every((item) => typeof item === 'string'))

/** A file such as export.txt is CSV if it was opened as such. */
function formatOf(path: string, exists: boolean): FormatName | undefined {
  const { header, skip, separator, decimal, dates } = (exists && openingOf(path)) || {}
  return (
    formatOfPath(path) ??
    ((header ?? skip ?? separator ?? decimal ?? dates) === undefined ? undefined : 'csv')
  )
}

async function textOf(value: Value, format: FormatName | undefined): Promise<string> {
  if (typeof value === 'string') return value
  if (format && !isText(value, format)) return (await loadFormat(format)).write(value)
  return Array.isArray(value)
    ? value.map((item) => `${asLine(item)}\n`).join('')
    : value === null
      ? ''
      : asLine(value)
}

export async function writeValue(path: string, input: Input, exists: boolean): Promise<void> {
  const format = formatOf(path, exists)
  if (format || !(input instanceof Stream)) {
    const value = await collect(input)
    if (exists && format && !isText(value, format) && (await updateFile(path, format, value))) return
    return writeAtomic(path, await textOf(value, format))
  }
  await writeAtomic(path, async (file) => {
    let held = ''
    await itemsOf(input).each((item) => {
      held += `${asLine(item)}\n`
      if (held.length < CHUNK_BYTES) return undefined
      const chunk = held
      held = ''
      return file.writeFile(chunk)
    })
    await file.writeFile(held)
  })
}

async function appendBytes({ path, size }: Opened, bytes: Uint8Array): Promise<void> {
  await using handle = await open(path, 'a')
  try {
    await handle.writeFile(bytes)
    await handle.sync()
  } catch (error) {
    await handle.truncate(size)
    throw error
  }
}

export async function appendValue(path: string, input: Input): Promise<void> {
  const value = await collect(input)
  const opened = await inspectText(path)
  const format = formatOf(path, true)
  const isData = typeof value !== 'string' && format !== undefined
  if (isData && format !== 'jsonl' && (!isSeparated(format) || [value].flat().some(isRow))) {
    const { old, text, storage } = await withMoreItems(path, format, value)
    if (!text.startsWith(old)) return writeAtomic(path, bytesFor(path, text, storage))
    return appendBytes(opened, bytesFor(path, text.slice(old.length), { ...storage, mark: 0 }))
  }

  let text = await textOf(value, format)
  const ending = decodeAs(
    await Bun.file(path)
      .slice(Math.max(0, opened.size - 4))
      .bytes(),
    opened.encoding,
  ).text
  if (!ending.endsWith('\n') && (Array.isArray(value) || isData || echoEndsLine(value))) text = `\n${text}`
  const sample = decode(
    opened.encoding === 'utf-8'
      ? opened.start.subarray(0, opened.start.findLastIndex((byte) => byte < 0x80) + 1)
      : opened.start,
  )
  if (sample.text.includes('\r\n')) text = text.replace(/\r?\n/g, '\r\n')
  await appendBytes(
    opened,
    bytesFor(path, text, { encoding: sample.encoding, mark: 0, named: openingOf(path)?.encoding }),
  )
}

// Writing a pipe to a file, for `save`.

import { open } from 'node:fs/promises'
import { decode, decodeAs, encode } from '../../../shared/base/decode'
import { writeAtomic } from '../../../shared/base/files'
import { Problem } from '../../../shared/base/problem'
import { type FormatName, formatOfPath, loadFormat, parseAs } from '../../../shared/formats'
import { CHUNK_BYTES, inspectText, readWhole } from '../../../shared/text/read'
import { echoEndsLine } from '../../../shared/values/marks'
import { toText } from '../../../shared/values/print'
import { Stream } from '../../../shared/values/stream'
import { collect, type Input, itemsOf } from '../../../shared/values/text'
import { isRow, type Value } from '../../../shared/values/value'

function asLine(item: Value): string {
  if (!isRow(item)) return toText(item)
  throw new Problem(
    'A record or table needs a format',
    'Use a name that ends in .csv, .json, .yaml or .toml, or pipe it through to first.',
  )
}

/** Strings are written as they are. So are lines, unless the format would quote them. */
async function textOf(value: Value, format: FormatName | undefined): Promise<string> {
  if (typeof value === 'string') return value
  const isLines =
    Array.isArray(value) &&
    value.every((item) => typeof item === 'string') &&
    (format === 'csv' || format === 'tsv')
  if (format && !isLines) return (await loadFormat(format)).write(value)
  return Array.isArray(value)
    ? value.map((item) => `${asLine(item)}\n`).join('')
    : value === null
      ? ''
      : asLine(value)
}

export async function writeValue(path: string, input: Input): Promise<void> {
  const format = formatOfPath(path)
  if (format || !(input instanceof Stream))
    return writeAtomic(path, await textOf(await collect(input), format))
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

export async function appendValue(path: string, input: Input): Promise<void> {
  const opened = await inspectText(path)
  const format = formatOfPath(path)
  const value = await collect(input)
  const isData = typeof value !== 'string' && format !== undefined
  if (isData && ['json', 'yaml', 'toml'].includes(format)) {
    const old = await parseAs(format, await readWhole(opened), false, path)
    if (!Array.isArray(old)) throw new Problem(`Cannot append to ${path}: it does not hold a list`)
    return writeValue(path, old.concat(value))
  }

  const isTable = isData && format !== 'jsonl' && [value].flat().some(isRow)
  let text = isTable
    ? await (await import('../../../shared/formats/csv')).moreRows(
        path,
        await readWhole(opened),
        format === 'tsv' ? '\t' : ',',
        value,
      )
    : await textOf(value, format)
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
  const bytes = encode(text, { encoding: sample.encoding, mark: 0 })
  if (!bytes) throw new Problem(`${path} is in ${sample.encoding}, which cannot hold all of this text`)

  await using handle = await open(path, 'a')
  try {
    await handle.writeFile(bytes)
    await handle.sync()
  } catch (error) {
    await handle.truncate(opened.size)
    throw error
  }
}

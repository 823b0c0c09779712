// Turn lines into a table, by a regex with named groups or a pattern such as '{name}: {age}'.
// A column in which every cell is a plain number becomes numbers. Lines that do not match are counted in a notice.

import { Stream } from '@/pipe'
import { Problem } from '@/problem'
import type { ShapeDetails, Value } from '@/shared/types'
import { notice } from '@/terminal'
import { makeRow, toText } from '@/values'

export const shape: ShapeDetails = {
  input: 'lines',
  params: {
    raw: { short: 'r', description: 'keep every cell as text, and give each row as its line arrives' },
  },
  examples: [
    { code: "'GET /a 200' | parse //(?<path>\\S+) (?<status>\\d+)//", value: [{ path: '/a', status: 200 }] },
    { code: "'Ada: 007' | parse '{name}: {code}'", value: [{ name: 'Ada', code: '007' }] },
  ],
}

function fromPattern(pattern: string): [RegExp, names: string[]] {
  const parts = pattern.split(/\{([\p{L}_][\p{L}\p{N}_-]*)\}/u)
  if (parts.length === 1) return fromRegex(new RegExp(pattern.includes('(') ? pattern : ''))
  const source = parts.map((part, i) => (i % 2 ? '(.*?)' : RegExp.escape(part))).join('')
  return [new RegExp(`^${source}$`), parts.filter((_, i) => i % 2)]
}

function fromRegex(regex: RegExp): [RegExp, names: string[]] {
  // With an empty alternative it matches anything, which shows what groups it has.
  const { groups, length } = new RegExp(`${regex.source}|`, regex.flags).exec('')!
  if (length === 1)
    throw new Problem('The pattern names no columns', "Write //(?<name>\\w+)// or '{name}: {age}'.")
  const names = groups ? Object.keys(groups) : Array.from({ length: length - 1 }, (_, i) => `column-${i + 1}`)
  return [new RegExp(regex, regex.flags.replace(/[gy]/g, '')), names]
}

const isPlainNumber = (cell: Value): boolean =>
  cell === null || (/^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(cell as string) && (cell as string).length <= 15)

/** A program writes amounts with as many decimals each, so 3.10 beside 3.9 is a version. */
const areVersions = (cells: Value[]): boolean =>
  [/^\d+\.[1-4]0$/, /^\d+\.\d$/].every((form) => cells.some((cell) => form.test(cell as string)))

export default async function (lines: Stream, pattern: RegExp | string, raw = false): Promise<Stream> {
  const [regex, names] = typeof pattern === 'string' ? fromPattern(pattern) : fromRegex(pattern)
  const toRow = (cells: Value[]): Value => makeRow(names.map((name, i) => [name, cells[i]!]))
  let missed = 0
  const matches = lines.flatMap((line) => {
    const text = toText(line ?? '')
    const found = regex.exec(text)
    if (!found && text.trim()) missed++
    const cells = found?.groups ? Object.values(found.groups) : found?.slice(1)
    return Stream.of(cells ? [cells.map((cell): Value => cell ?? null)] : [])
  })
  const remark = new Stream<Value[]>(() => {
    if (missed > 0) notice(`parse left out ${missed} ${missed === 1 ? 'line' : 'lines'} that did not match`)
    missed = 0
    return undefined
  })
  // Lines that arrive over time have no whole column to decide by.
  if (raw || lines.live) return matches.concat(remark).map(toRow)

  const table = await matches.concat(remark).toList()
  const isNumbers = names
    .map((_, i) => table.map((cells) => cells[i]!))
    .map((column) => column.every(isPlainNumber) && !areVersions(column))
  return Stream.of(table).map((cells) =>
    toRow(cells.map((cell, i) => (cell && isNumbers[i] ? Number(cell) : cell))),
  )
}

// Works out how a CSV text separates its cells.

import { Problem } from '../../base/problem'
import type { TableOptions } from '../format'
import { isHeading } from '../table/headings'
import { type Dialect, Grid } from './grid'

/** Characters looked at, at each end of a long file. The end shows the table whatever is above it. */
const SAMPLE = 8_000

const NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['space', ' '],
  ['comma', ','],
  ['semicolon', ';'],
  ['pipe', '|'],
])

function samplesOf(text: string, skip: number): string[] {
  const lines = /(?<!\r)\r*\n|\r/g
  for (let left = skip; left > 0; left--) if (!lines.test(text)) return []
  const rest = text.slice(lines.lastIndex)
  if (rest.length <= 2 * SAMPLE) return [rest]
  const head = rest.slice(0, Math.max(SAMPLE, rest.search(/[\r\n]/) + 1))
  return [head, rest.slice(-SAMPLE).replace(/^.*[\r\n]+/, '')]
}

/** How well a separator explains the text: mostly, how many rows it makes equally wide. */
function fit(sample: string, separator: string): number {
  if (!sample.includes(separator)) return 0
  const grid = new Grid(sample, { separator, isPadded: true })
  grid.scan()
  const all = Array.from({ length: grid.count }, (_, row) => row).filter((row) => !grid.isBlank(row))
  const rows = all.some((row) => !grid.hasHash(row)) ? all.filter((row) => !grid.hasHash(row)) : all
  const split = rows.filter((row) => grid.width(row) > 1)
  const widths = Map.groupBy(split, (row) => grid.width(row))
  const [width, even] = [...widths].reduce(
    (a, b) => (b[1].length >= a[1].length ? b : a),
    [0, [] as number[]],
  )
  const isTable =
    split[0] === rows[0]
      ? split.length * 2 > rows.length || separator === ','
      : even.length > 1 && (even.length * 2 > rows.length || even.at(-1)! - even[0]! === even.length - 1)
  if (!isTable || width === 0) return 0
  // Commas that all stand between digits may be decimal marks, and those before a space may be prose.
  const isDoubtful = separator === ',' && !/\D,\S|,[^\d\s]|,$/m.test(sample)
  const hasStrayQuotes =
    separator !== '\t' && even.some((row) => /^[^"]+"$|^"[^"]*$/.test(grid.written(row, 0).trim()))
  return (
    (even.length + split.length / 4 + (isDoubtful ? 0 : Math.min(width, 100) / 1000)) /
    (hasStrayQuotes ? 2 : 1)
  )
}

function withoutTitle(sample: string): string {
  const [title = '', heading = ''] = /^[^,\r\n]*[\r\n]+(?=([^,\r\n]*))/.exec(sample) ?? []
  return isHeading(heading) ? sample.slice(title.length) : sample
}

function findSeparator(samples: string[], usual: string): string {
  const scores = [...new Set([usual, ';', '\t', ',', '|'])].map((separator) => ({
    separator,
    score: samples.reduce((sum, sample) => sum + fit(sample, separator), 0),
  }))
  const best = scores.reduce((a, b) => (b.score > a.score ? b : a))
  // One column of decimal commas is not two columns.
  const isOneColumn = /^[^,\r\n]*[\r\n]+(?:(?:-?\d[\d.]*(?:,\d+)?|"")(?:[\r\n]+|$))+$/.test(
    withoutTitle(samples[0] ?? '').replace(/[-,]$/, ''),
  )
  // Nor are names such as `Lovelace, Ada` under one heading.
  const [heading = '', ...rest] = samples[0]?.split(/[\r\n]+/) ?? []
  const isProse =
    /^\S+(?: name)?$/i.test(heading) &&
    isHeading(heading) &&
    rest.every((line) => !/,(?! \p{L})|[;\t|]/u.test(line)) &&
    !rest[0]?.split(', ').every(isHeading)
  return (isOneColumn || isProse) && samples[0]!.includes(',') && !/^[^\r\n]*[;\t|]/.test(samples[0]!)
    ? ';'
    : best.separator
}

function isPadded(sample: string, separator: string): boolean {
  const lines = sample.split(/[\r\n]+/).filter((line) => line.includes(separator) && line[0] !== '#')
  const hasSpaces = (line = ''): boolean => {
    const cells = line.replace(/"[^"]*"/g, '_').split(separator)
    return (
      cells.length > 1 &&
      (cells.slice(1).every((cell) => /^ /.test(cell)) || cells.slice(0, -1).every((cell) => / $/.test(cell)))
    )
  }
  return hasSpaces(lines[0]) && lines.filter(hasSpaces).length * 2 >= lines.length
}

/** `from` is where the cells start: after the `sep=;` line that Excel takes. */
export function findDialect(text: string, usual: string, options: TableOptions): Dialect & { from: number } {
  const given = NAMES.get(options.separator ?? '') ?? options.separator
  if (given !== undefined && !/^[^"\r\n]$/.test(given))
    throw new Problem(
      `The separator must be one character, and not a quote, but got "${given}"`,
      "Try separator=';' or separator=tab.",
    )
  const declared = /^"?sep=(.)"?(?:\r*\n|\r)/i.exec(text)
  const from = declared?.[0].length ?? 0
  const samples = samplesOf(text, Math.max(options.skip ?? 0, declared ? 1 : 0))
  const separator = given ?? declared?.[1] ?? findSeparator(samples, usual)
  return { separator, from, isPadded: separator !== ' ' && isPadded(samples[0] ?? '', separator) }
}

// Finds the table in a CSV file: its separator, its header, and its rows as text.

import Papa from 'papaparse'
import { progress } from '../shell/task'
import { FormatProblem, lineAt } from './format'

/** `batches` parses the rows as they are asked for, so that a large file's rows are never all in memory as strings. */
export type Layout = { separator: string; header: string[]; batches(): Generator<string[][]> }

const SAMPLE_ROWS = 50
const MAX_TITLE_ROWS = 10
/** Characters parsed between pauses, in which Ctrl-C is noticed. */
const CHUNK = 1 << 16

const filled = (row: string[]): number => row.reduce((count, cell) => count + (cell.trim() ? 1 : 0), 0)
const isBlank = (row: string[]): boolean => !row.some((cell) => cell.trim())

/** Years are common as column names. Other numbers are not. */
const couldBeHeader = (row: string[]): boolean =>
  row.every((cell) => !/^\s*-?[\d.,]+\s*$/.test(cell) || /^(?:19|20)\d\d$/.test(cell))

/** The index of the header: the first row, unless there is a title above it. */
function headerIndex(rows: string[][]): number {
  const first = rows.findIndex((row) => !isBlank(row))
  const width = Math.max(...rows.slice(0, SAMPLE_ROWS).map(filled))
  for (let i = first; i >= 0 && i < Math.min(rows.length, first + MAX_TITLE_ROWS); i++) {
    const row = rows[i]!
    if (isBlank(row)) continue
    const standsApart =
      filled(row) < width &&
      i + 1 < rows.length &&
      isBlank(rows[i + 1]!) &&
      !(i + 3 < rows.length && isBlank(rows[i + 3]!))
    const isTitle =
      width > 1 && row[0]!.trim() !== '' && (filled(row) === 1 || standsApart || row[0]!.startsWith('# '))
    if (!isTitle) return couldBeHeader(row) ? i : first
  }
  return first
}

/** How well a separator explains the start of the text: the share of rows that are as wide as the header. */
function fit(sample: string, delimiter: string): number {
  const { data, errors } = Papa.parse<string[]>(sample, { delimiter, newline: '\n', preview: SAMPLE_ROWS })
  const start = Math.max(0, headerIndex(data))
  const rows = data.slice(start).filter((row) => !isBlank(row))
  const width = rows[0]?.length ?? 0
  if (width < 2) return 0
  const share = rows.filter((row) => row.length === width).length / rows.length
  return (share + Math.min(width, 100) / 1000) / (errors.length ? 2 : 1) / (start ? 1.1 : 1)
}

function findSeparator(text: string, usual: string): string {
  const sample = text.slice(0, 100_000)
  const scores = [...new Set([usual, ';', '\t', ',', '|'])].map((separator) => ({
    separator,
    score: fit(sample, separator),
  }))
  const best = scores.reduce((a, b) => (b.score > a.score ? b : a))
  // One column of decimal commas is not two columns.
  if (best.score === 0) return /^.*\n(?:(?:-?\d+(?:,\d+)?)?\n)*[\d,-]*$/.test(sample) ? ';' : usual
  return best.separator
}

function* parseRows(text: string, delimiter: string, skippedLines: number): Generator<string[][]> {
  const parser = new Papa.Parser({ delimiter, newline: '\n' })
  for (let from = 0, size = CHUNK; from < text.length; ) {
    const isLast = from + size >= text.length
    const end = isLast ? text.length : text.lastIndexOf('\n', from + size) + 1
    const { data, errors, meta }: Papa.ParseResult<string[]> = parser.parse(
      text.slice(from, Math.max(from, end)),
      0,
      !isLast,
    )
    const unclosed =
      errors.find(({ code }) => code === 'MissingQuotes') ?? errors.find(({ row = 0 }) => row < data.length)
    if (unclosed) {
      const cause =
        unclosed.code === 'MissingQuotes' ? 'a quote is never closed' : 'there is text after a closing quote'
      throw new FormatProblem(
        'CSV',
        skippedLines + lineAt(text, from + (unclosed.index ?? 0)),
        cause,
        'Inside a quoted cell, a quote is written twice: "say ""hi"""',
      )
    }
    yield data
    // A row longer than the chunk needs a larger one.
    if (meta.cursor === 0) size *= 4
    from = isLast ? text.length : from + meta.cursor
    progress('Reading rows', from, text.length)
  }
}

export function readLayout(source: string, usual: string): Layout {
  // Where lines end in \n, a \r may be part of a quoted cell, so only those that end a line are removed.
  const firstBreak = /\r|\n/.exec(source)?.[0]
  let text = firstBreak === '\r' ? source.replace(/\r+\n|\r/g, '\n') : source
  if (text.includes('\r')) text = text.replace(/("[^"]*")|\r+(?=\n|$)/g, '$1')

  const declared = /^"?sep=(.)"?\n/i.exec(text)
  if (declared) text = text.slice(declared[0].length)
  const separator = declared?.[1] ?? findSeparator(text, usual)

  // Typed by hand, as in `name, city`: the spaces are layout, and not data.
  const firstLine = /.*/.exec(text)![0].split(separator)
  if (firstLine.length > 1 && firstLine.slice(1).every((cell) => /^ +\S/.test(cell))) {
    text = text.replace(new RegExp(`("[^"]*")| *([${separator}]) *`, 'g'), '$1$2')
  }

  const parse = (): Generator<string[][]> => parseRows(text, separator, declared ? 1 : 0)
  let top: string[][] = []
  let blanks = 0
  for (const batch of parse()) {
    if (top.length === 0 && batch.every(isBlank)) blanks += batch.length
    else top = top.concat(batch)
    if (top.length > SAMPLE_ROWS) break
  }
  const start = headerIndex(top)

  function* batches(): Generator<string[][]> {
    let skipped = blanks + start + 1
    for (const batch of parse()) {
      yield batch.filter((row, i) => i >= skipped && !isBlank(row))
      skipped -= batch.length
    }
  }
  return { separator, header: top[start] ?? [], batches }
}

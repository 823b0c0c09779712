// Finds the table among a file's rows, and says what it leaves out.

import { Problem } from '../../base/problem'
import { plural, shorten } from '../../values/print'
import type { Reading } from '../format'
import { type Cells, filled, kindOf, namesFor, textsOf, usedWidth } from './cells'
import { contrast, findHeader, type Header, isRule } from './header'
import { doubtAbout } from './headings'
import { isLabelledTotal, isTotal } from './totals'

/** `body` has the rows that are data. */
export type Layout = { names: string[]; header: Header; body: Int32Array; total?: number }

/** More than a spreadsheet has. Every row gets every column, so one very wide row would fill the memory. */
export const MAX_COLUMNS = 20_000
const MAX_CELLS = 100_000_000
/** How many rows at the end may be notes. */
const MAX_FOOTNOTES = 100

const NOTE = /^(?:[*†(©[]|(?:sources?|notes?|quelle|total|generated|exported|end of)\b)/i

const excerpt = (cells: Cells, row: number): string =>
  `line ${cells.line(row)} (${shorten(filled(textsOf(cells, row)).join(', '), 50)})`

function firstRow(cells: Cells, skip = 0): number {
  if (!Number.isInteger(skip) || skip < 0)
    throw new Problem(`skip must be a whole number, 0 or more, but got ${skip}`)
  let [low, high] = [0, Math.min(skip, cells.count)]
  while (low < high) {
    const middle = (low + high) >> 1
    if (cells.line(middle) > skip) high = middle
    else low = middle + 1
  }
  return low
}

/** Where the notes under a table start: short rows of text, which a gap or their wording sets apart. */
function footnotesFrom(cells: Cells, start: number, width: number): number {
  let end = cells.count
  for (let row = cells.count - 1; row > Math.max(start, cells.count - MAX_FOOTNOTES); row--) {
    if (cells.isBlank(row)) continue
    const [first = '', ...rest] = textsOf(cells, row)
    const isShort = filled(rest).length === 0 || (rest.length === 1 && width > 3)
    if (!isShort || kindOf(first) !== 'text') break
    const isWorded =
      filled(rest).length === 0 && ((NOTE.test(first) && first.includes(' ')) || first === '```')
    if (isWorded || (cells.isBlank(row - 1) && !cells.isBlank(start + 1))) end = row
  }
  return end
}

function findBody(cells: Cells, header: Header, { raw, tell }: Reading): { body: Int32Array; width: number } {
  const { names, next, rows } = header
  let width = rows.length ? names.findLastIndex(Boolean) + 1 : next < cells.count ? usedWidth(cells, next) : 0
  const isOneColumn = width <= 1
  let end = raw || isOneColumn ? cells.count : footnotesFrom(cells, next, width)
  if (end < cells.count)
    tell(`left out the notes under the table, from ${excerpt(cells, end)}. raw=true keeps them.`)
  const isEmptyRow = (row: number): boolean => cells.isMeant(row) || (Boolean(raw) && cells.width(row) > 1)
  while (end > next && cells.width(end - 1) <= 1 && cells.isBlank(end - 1) && !isEmptyRow(end - 1)) end--

  // A header can be told from data, when it comes again in joined files, only if the data is unlike it.
  const last = rows.at(-1)
  const again =
    last !== undefined && contrast(cells, last, next).unlike > 0 ? textsOf(cells, last) : undefined
  const isHeaderAgain = (row: number): boolean =>
    cells.startsWith(row, again![0]!) && textsOf(cells, row).join('\n') === again!.join('\n')
  const hasComments = (rows[0] ?? next) > 0 && cells.hasHash(0) && next < end && !cells.hasHash(next)
  const least = width
  const isComment = (row: number): boolean =>
    /^#+(?: |$)/.test(cells.text(row, 0))
      ? usedWidth(cells, row) !== width || isOneColumn || isUnlike(row)
      : !isOneColumn && (cells.width(row) === 1 || (hasComments && cells.width(row) < least))
  const isUnlike = (row: number): boolean => !cells.hasHash(next) && contrast(cells, row, next).unlike > 0

  const body = new Int32Array(Math.max(0, end - next))
  const left = { 'empty row': [] as number[], comment: [] as number[], 'repeated header': [] as number[] }
  const overlong: number[] = []
  let count = 0
  for (let row = next; row < end; row++) {
    if (cells.isBlank(row)) {
      if (isOneColumn || isEmptyRow(row)) body[count++] = row
      else if (cells.width(row) > 1) left['empty row'].push(row)
    } else if (!raw && cells.hasHash(row) && isComment(row)) left.comment.push(row)
    else if (again && isHeaderAgain(row)) left['repeated header'].push(row)
    else {
      body[count++] = row
      if (cells.width(row) <= least) continue
      const used = usedWidth(cells, row)
      if (rows.length > 0 && used > names.length) overlong.push(row)
      width = Math.max(width, used)
    }
  }
  if (overlong.length > 0)
    tell(
      `${plural(overlong.length, 'row')} with more cells than the header, ${overlong.length > 1 ? 'from' : 'at'} ${excerpt(cells, overlong[0]!)}. If a cell holds the separator, put it in quotes.`,
    )
  for (const [what, found] of Object.entries(left))
    if (found.length)
      tell(
        `left out ${plural(found.length, what)}, ${found.length > 1 ? 'from' : 'at'} line ${cells.line(found[0]!)}.`,
      )
  return { body: body.subarray(0, count), width: Math.max(width, count ? 1 : 0) }
}

export function findLayout(cells: Cells, reading: Reading): Layout {
  const { raw, skip, tell } = reading
  const from = firstRow(cells, skip)
  const header = findHeader(cells, from, skip !== undefined, reading.header, raw)
  const top = header.rows[0] ?? header.next
  let above = from
  while (above < top && cells.isBlank(above)) above++
  if (above < top)
    tell(
      `left out ${plural(cells.line(top) - cells.line(above), 'line')} above the table. skip= says where it starts.`,
    )
  if (header.rows.length > 1)
    tell(
      `joined lines ${cells.line(top)} and ${cells.line(top + 1)} into one header. skip= and header=true choose one.`,
    )
  const doubt =
    header.rows.length === 1 && skip === undefined && reading.header === undefined && doubtAbout(cells, top)
  if (doubt) tell(`took ${excerpt(cells, top)} for the header. ${doubt}`)
  if (header.units !== undefined)
    tell(
      `left out the ${isRule(textsOf(cells, header.units)) ? 'dashes' : 'units'} at ${excerpt(cells, header.units)}. raw=true keeps them.`,
    )

  const { body, width } = findBody(cells, header, reading)
  if (width > MAX_COLUMNS || width * body.length > MAX_CELLS)
    throw new Problem(
      `The table is too large: the limits are ${plural(MAX_COLUMNS, 'column')} and ${plural(MAX_CELLS, 'cell')}`,
    )
  if (header.rows.length === 0 && reading.header === undefined && body.length > 0)
    tell(
      'the first row looks like data, so the columns are named column-1 and so on. If it is a header, add header=true.',
    )
  const names = namesFor(Array.from({ length: width }, (_, i) => cells.unguard(header.names[i] ?? '')))

  const last = body.at(-1)
  if (raw || last === undefined) return { names, header, body }
  if (body.length > 2 && isLabelledTotal(cells, body[0]!) && isTotal(cells, body.subarray(1), body[0]!))
    tell(`kept ${excerpt(cells, body[0]!)}, which totals the rows below it. Leave it out with skip 1.`)
  const others = body.subarray(0, -1)
  if (isTotal(cells, others, last)) {
    tell(`left out ${excerpt(cells, last)}, which totals the other rows. raw=true keeps it.`)
    return { names, header, body: others, total: last }
  }
  const kinds = textsOf(cells, last).map(kindOf)
  if (
    others.length > 0 &&
    isLabelledTotal(cells, last) &&
    kinds.includes('number') &&
    !kinds.includes('date')
  )
    tell(`kept ${excerpt(cells, last)}, which is not the sum of the other rows. Leave it out with where.`)
  return { names, header, body }
}

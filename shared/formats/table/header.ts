// Finds a table's header: below any preamble, perhaps in a comment or on two rows, or nowhere.

import { type Cells, filled, type Kind, kindOf, textsOf, usedWidth } from './cells'
import { hasAddress, isHeading, recurs, soundsLikeHeader } from './headings'

/** `rows` are the header's own, top first, and the data starts at `next`. */
export type Header = { names: string[]; rows: number[]; units?: number; next: number }

/** How many rows show what a column holds. */
const SAMPLE_ROWS = 20

const UNIT =
  /^(?:[([].*[)\]]|(?:in|per) \S+|(?:%|\p{Sc}|EUR|USD|GBP|°[CF]?|deg\w*(?: [CF])?|[kMGmµuncdh]?(?:m[23²³]?|g|s|l|L|Wh?|V|Ah?|Pa|Hz|J|N|B|bar|mol)|[CFKt]|h|min|sec\w*|hours?|days?|years?|yr|mo|ft|in|mi|lbs?|mph|kts?|ppm|ppb|psi|rpm|dB|pcs|percent|count|units?|UTC|[ymdh]{2,4}(?:\W[ymdhs]{2,4})*)(?:\/\S+)?|[-#1])$/iu

const isNumber = (kind: Kind | undefined): boolean => kind === 'number' || kind === 'year'

/** A heading such as `#` or `# of items` is no comment. */
const isComment = (cells: Cells, row: number): boolean =>
  cells.hasHash(row) &&
  !(cells.width(row) > 1 && /^#(?:\s*| of .*)$/.test(cells.text(row, 0)) && usedWidth(cells, row) > 1)

function rowsFrom(cells: Cells, from: number, count: number): number[] {
  const rows: number[] = []
  for (let row = from; row < cells.count && rows.length < count; row++)
    if (!cells.isBlank(row) && !isComment(cells, row)) rows.push(row)
  return rows
}

/** What each column holds in the rows from here on. A stray word, such as the label of a total, is overlooked. */
function kindsFrom(cells: Cells, from: number, width: number): Kind[] {
  const rows = rowsFrom(cells, from, SAMPLE_ROWS)
  return Array.from({ length: width }, (_, column) => {
    const kinds = rows.map((row) => kindOf(cells.text(row, column).trim())).filter((kind) => kind !== 'none')
    const typed = kinds.filter((kind) => kind !== 'text')
    if (kinds[0] === 'text' || typed.length < kinds.length * 0.6) return 'text'
    return typed.every((kind) => kind === typed[0]) ? (typed[0] ?? 'none') : 'number'
  })
}

/** How many of a row's cells are unlike the numbers or dates below them, as headings are, and how many are alike. */
export function contrast(cells: Cells, row: number, below = row + 1): { unlike: number; alike: number } {
  const texts = textsOf(cells, row)
  const found = { unlike: 0, alike: 0 }
  for (const [column, under] of kindsFrom(cells, below, texts.length).entries()) {
    const kind = kindOf(texts[column]!)
    if (kind === 'none' || under === 'none' || under === 'text') continue
    found[kind === under || (kind === 'number' && isNumber(under)) ? 'alike' : 'unlike']++
  }
  return found
}

const hasValues = (texts: string[]): boolean => texts.some((text) => kindOf(text) === 'number')

/** Whether the columns are numbered, as in `name,1,2,3`. */
function isNumbered([first = '', ...rest]: string[]): boolean {
  const start = Number(rest[0])
  const counts = rest.length >= (first ? 3 : 1) && rest.every((text, i) => text === String(start + i))
  return counts && start <= 1 && (first === '' || kindOf(first) === 'text')
}

function isData(cells: Cells, row: number): boolean {
  const texts = textsOf(cells, row)
  if (isNumbered(texts)) return false
  const { unlike, alike } = contrast(cells, row)
  if (unlike + alike === 0)
    return hasAddress(cells, row) || (rowsFrom(cells, row + 1, 1).length === 0 && hasValues(texts))
  // An amount such as 2000 passes for a year, so that alone does not make a header.
  const hasDate = texts.some((text) => kindOf(text) === 'date')
  return unlike === 0 || (alike > 0 && (hasDate || hasValues(texts)) && !contrastsInWords(cells, row))
}

function contrastsInWords(cells: Cells, row: number): boolean {
  const texts = textsOf(cells, row)
  const below = kindsFrom(cells, row + 1, texts.length)
  return texts.some((text, i) => kindOf(text) === 'text' && below[i] !== 'text' && below[i] !== 'none')
}

/** The first row of the table proper. Each row that is wider than all before it, or follows a gap, may be it. */
function findStart(cells: Cells, first: number): number {
  const isLabel = (row: number): boolean => cells.text(row, 0).trim().endsWith(':')
  let start = first
  let widest = usedWidth(cells, first)
  let longest = cells.width(first)
  let isSettled = contrast(cells, first).unlike > 0
  let count = 1
  for (let row = first + 1, afterGap = isLabel(first); row < cells.count; row++) {
    if (cells.isBlank(row) || isComment(cells, row)) {
      afterGap = true
      continue
    }
    const width = cells.width(row)
    if (width > widest || (afterGap && count < (isSettled ? SAMPLE_ROWS : SAMPLE_ROWS * 5))) {
      const used = usedWidth(cells, row)
      if (used > 1 && used >= widest && (used > widest || afterGap) && startsTable(row, used, afterGap)) {
        start = row
        isSettled = contrast(cells, row).unlike > 0
      }
      widest = Math.max(widest, used)
    }
    longest = Math.max(longest, width)
    // A label such as `Balance:` belongs to a preamble, which may end with any line.
    afterGap = !isSettled && count < SAMPLE_ROWS && isLabel(row)
    count++
  }
  return start

  function startsTable(row: number, used: number, afterGap: boolean): boolean {
    const texts = textsOf(cells, row)
    if (texts.join() === textsOf(cells, start).join()) return false
    const standsOut = !hasValues(texts) && contrast(cells, row).unlike > 0
    const wasNamed = soundsLikeHeader(cells, start)
    const isNamed =
      !wasNamed &&
      soundsLikeHeader(cells, row) &&
      !(row + 1 < cells.count && soundsLikeHeader(cells, row + 1))
    const endsLabels =
      isLabel(start) &&
      !cells.text(start, 1).trim().endsWith(':') &&
      cells.isBlank(row - 1) &&
      !isLabel(row) &&
      texts.every((text) => kindOf(text) === 'text')
    // A preamble with a number in it, such as an account's, can pass for a small table.
    if (used === widest && isSettled) return standsOut && isNamed
    if (used === widest) return standsOut || endsLabels || (isNamed && count < SAMPLE_ROWS)
    if (standsOut) return count < SAMPLE_ROWS || !isSettled || cells.width(row) > longest
    const next = rowsFrom(cells, row + 1, SAMPLE_ROWS)
    const isEven = next.every((later) => cells.width(later) === cells.width(row))
    // Only titles so far. But `name,` over two columns is a header with an empty cell.
    if (widest === 1)
      return (
        (afterGap || used > 2 || longest === 1 || isNamed) &&
        (next.length > 0
          ? next.filter((later) => cells.width(later) > 1).length * 2 >= next.length
          : count === 1)
      )

    return (
      !isSettled &&
      next.length > 0 &&
      isEven &&
      (afterGap ||
        (count > 1 && cells.width(row) > longest && !hasValues(texts) && !wasNamed && !recurs(cells, row)))
    )
  }
}

/** How many lines of title a table of one column may have. */
const MAX_TITLE_ROWS = 3

/** With one column, no change of width shows where the titles end. It takes two other signs. */
function startOfOneColumn(cells: Cells, first: number): number | undefined {
  const rows = rowsFrom(cells, first + 1, SAMPLE_ROWS)
  const textAt = (row: number): string => cells.text(row, 0).trim()
  if (rows.some((row) => usedWidth(cells, row) > 1) || kindOf(textAt(first)) !== 'text') return undefined
  const isTitle = textAt(first).includes(' ') || !isHeading(textAt(first))
  return rows.slice(0, Math.min(MAX_TITLE_ROWS, rows.length - 1)).find((row, i) => {
    if (rows.slice(0, i + 1).some((above) => kindOf(textAt(above)) !== 'text')) return false
    const isNamed = isHeading(textAt(row)) && !isHeading(textAt(rows[i + 1]!))
    const followsGap = i === 0 && cells.isBlank(row - 1) && !cells.isMeant(row - 1) && !cells.isBlank(row + 1)
    const signs = [isNamed, followsGap, contrast(cells, row).unlike > 0].filter(Boolean).length
    return signs >= (isTitle ? 2 : 3)
  })
}

/** The last comment above the data, if it has a name for each column. */
function commentedHeader(cells: Cells, from: number, start: number): Header | undefined {
  const width = start < cells.count ? usedWidth(cells, start) : 0
  for (let row = start - 1; row >= Math.max(from, start - 3); row--) {
    if (!cells.hasHash(row)) continue
    const names = textsOf(cells, row).map((text, i) => (i === 0 ? text.replace(/^#+\s*/, '') : text))
    const isTight = /^#[^\s#]/.test(cells.text(row, 0)) && row === from && start === row + 1
    const fits = names.length === cells.width(start) || filled(names).length === width
    const isProse =
      names.some((name) => name.split(' ').length > 4) || (width < 2 && !/^\S+$/.test(names[0]!))
    if (
      start >= cells.count
        ? isTight
        : fits &&
          !isProse &&
          !hasValues(names) &&
          (isData(cells, start) || (isTight && width > 1 && contrast(cells, start).unlike === 0))
    )
      return { names, rows: [row], next: start }
  }
  return undefined
}

/** Joins a row of groups to the row of names below it. A group reaches right, up to the next one. */
function joinRows(upper: string[], lower: string[]): string[] {
  let group = ''
  return Array.from({ length: Math.max(upper.length, lower.length) }, (_, i) => {
    group = upper[i] || (lower[i] ? group : '')
    const name = filled([...new Set([group, lower[i] ?? ''])]).join(' ')
    if (!lower[i]) group = ''
    return name
  })
}

/** Whether a row has the gaps or repeats that cells spanning several columns leave. */
const spans = (upper: string[], lower: string[]): boolean =>
  lower.some(
    (name, i) => i > 0 && name && (upper[i] ? upper[i] === upper[i - 1] : upper.slice(0, i).some(Boolean)),
  )

/** Whether it is the line of dashes that a database's shell draws under the names. */
export const isRule = (texts: string[]): boolean =>
  texts.some((text) => /^:?-{3}/.test(text)) && texts.every((text) => /^[-+:]*$/.test(text))

/** Adds the row below a header to it, if that has units or is the lower half. */
function withSecondRow(cells: Cells, header: Header): Header {
  const row = header.next
  if (row >= cells.count || cells.isBlank(row) || isComment(cells, row)) return header
  const texts = textsOf(cells, row)
  if (isRule(texts)) return { ...header, units: row, next: row + 1 }
  const { unlike, alike } = contrast(cells, row)
  // A dash stands for no unit.
  const isDashes = !texts[0] && filled(texts).every((text) => text === '-')
  if ((unlike === 0 && !isDashes) || texts.join() === header.names.join()) return header
  const below = kindsFrom(cells, row + 1, texts.length)
  const labels = texts.filter((text, i) => text && below[i] === 'text')
  const isUnits = filled(texts).every((text) => UNIT.test(text))
  if (alike > 0 && !(isUnits && unlike > alike)) return header
  const units = { ...header, units: row, next: row + 1 }
  if (isUnits) return units
  if (spans(header.names, texts))
    return { names: joinRows(header.names, texts), rows: [...header.rows, row], next: row + 1 }
  const isMostlyUnits = texts.filter((text) => UNIT.test(text)).length * 2 >= filled(texts).length
  return unlike > 1 && contrastsInWords(cells, row) && (isMostlyUnits || labels.length === 0) ? units : header
}

/** With `isExact`, the table starts at `from`. `wanted` says whether there is a header, if the person did. */
export function findHeader(
  cells: Cells,
  from: number,
  isExact: boolean,
  wanted?: boolean,
  raw = false,
): Header {
  let top = from
  while (top < cells.count && cells.isBlank(top)) top++
  const [first = cells.count] = isExact && wanted !== undefined ? [top] : rowsFrom(cells, top, 1)
  const start =
    isExact || first >= cells.count ? first : (startOfOneColumn(cells, first) ?? findStart(cells, first))
  if (wanted === false) return { names: [], rows: [], next: start }
  const commented = commentedHeader(cells, top, start)
  if (commented) return commented
  if (start >= cells.count || (wanted === undefined && isData(cells, start)))
    return { names: [], rows: [], next: start }

  const names = textsOf(cells, start)
  const header = { names, rows: [start], next: start + 1 }
  const upper = start > first && !cells.hasHash(start - 1) ? textsOf(cells, start - 1) : []
  const isGroups = upper.length >= names.length && filled(upper.slice(1)).length > 0 && !hasValues(upper)
  // A label and its value above the table, as in `Account,Everyday,,`, is no row of groups.
  if (
    isGroups &&
    spans(upper, names) &&
    (!upper[0] || !names[0] || new Set(names).size < names.length || filled(upper).length > 2)
  ) {
    const joined = { ...header, names: joinRows(upper, names), rows: [start - 1, start] }
    return raw ? joined : withSecondRow(cells, joined)
  }
  return raw || (isExact && wanted) ? header : withSecondRow(cells, header)
}

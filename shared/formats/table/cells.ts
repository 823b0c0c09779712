// A CSV file or a sheet as rows of text, before anyone knows where its table is.

import { isMissing, spellingOf } from '../../values/number-spelling'
import { looksLikeDate } from './dates'

export type Cells = {
  count: number
  /** How many cells the row has, empty ones included. */
  width(row: number): number
  /** Empty past the end of the row. */
  text(row: number, column: number): string
  isBlank(row: number): boolean
  /** A quick test that may wrongly say yes. */
  startsWith(row: number, text: string): boolean
  /** Text without the escape that its format puts before a formula. */
  unguard(text: string): string
  /** Whether the row starts with `#`, outside quotes. */
  hasHash(row: number): boolean
  /** Whether a blank row is written as `""`, which says that it is meant. */
  isMeant(row: number): boolean
  /** The row's line in the file, from 1. */
  line(row: number): number
}

export const textsOf = (cells: Cells, row: number): string[] =>
  Array.from({ length: cells.width(row) }, (_, column) => cells.text(row, column).trim())

/** The row's width without the empty cells at its end. */
export function usedWidth(cells: Cells, row: number): number {
  let width = cells.width(row)
  while (width > 0 && !cells.text(row, width - 1).trim()) width--
  return width
}

export const filled = (texts: string[]): string[] => texts.filter(Boolean)

export type Kind = 'none' | 'year' | 'number' | 'date' | 'text'

/** Years are a kind of their own, since they are as common in a header as below it. */
export function kindOf(text: string): Kind {
  if (isMissing(text)) return 'none'
  if (/^(?:1[89]|2[01])\d\d$/.test(text)) return 'year'
  return looksLikeDate(text) ? 'date' : spellingOf(text) ? 'number' : 'text'
}

/** Column names from a header, with empty and duplicate ones replaced. */
export function namesFor(given: string[]): string[] {
  const taken = new Set(given)
  const seen = new Set<string>()
  const lastNumbers = new Map<string, number>()
  return given.map((name, i) => {
    if (name && seen.size < seen.add(name).size) return name
    const base = name || `column-${i + 1}`
    let unique = base
    let n = lastNumbers.get(base) ?? 1
    while (taken.has(unique)) unique = `${base}-${++n}`
    lastNumbers.set(base, n)
    taken.add(unique)
    return unique
  })
}

// Writes a new cell as its neighbours in a file are written.

import { isMissing } from '../../values/number-spelling'
import { isNumeric, type Value } from '../../values/value'
import { markOfTable } from '../table/columns'
import { looksLikeDate, spellDate } from '../table/dates'
import { numberSpeller } from '../table/numbers'
import type { Csv } from './read'
import { cellText, quoted } from './write'

/** Gives a cell's text, quotes and all. `row` is that of the cell that it replaces, if any. */
export type Speller = (value: Value, row?: number) => string

/** How many cells show a column's style. */
const SAMPLE_CELLS = 2000

const isQuoted = (written: string): boolean => /^\s*".*"\s*$/s.test(written)

/** `index` is the column's place in the file, or -1 for a new one. */
export function spellerFor({ grid, body, columns, header }: Csv, index: number): Speller {
  const { separator, isPadded } = grid.dialect
  const column = columns[index]
  const step = Math.ceil(body.length / SAMPLE_CELLS)
  const sample = [...body.filter((_, i) => i % step === 0)]
  const texts = column ? sample.map((row) => grid.text(row, index)) : []
  const present = texts.filter((text) => !isMissing(text))
  const isTyped = Boolean(column?.isSettled)

  const mark = column?.mark ?? markOfTable(columns) ?? '.'
  const spellNumber = numberSpeller(isTyped && !column?.order ? present : [], mark)
  const hasPaddedDates = !present.some((text) => /(?:^|[-/. ])\d[-/., ]/.test(text))
  const marker = (isTyped && texts.find(isMissing)) || ''

  const mustQuote = (text: string): boolean =>
    text.includes(separator) ||
    /[\r\n]/.test(text) ||
    (separator === '\t' ? /^"/ : /"/).test(text) ||
    (index === 0 && text[0] === '#') ||
    (isPadded && text !== text.trim())
  const isQuotedAnyway = (row: number, at: number): boolean =>
    isQuoted(grid.written(row, at)) && !mustQuote(grid.text(row, at))
  const model = column ? index : columns.length - 1
  const models = (sample.length ? sample : header.rows).filter((row) => grid.text(row, model) !== '')
  const quotesAll =
    models.some((row) => isQuotedAnyway(row, model)) &&
    models.every((row) => isQuoted(grid.written(row, model)))

  function spell(value: Value, old: string): string {
    if (value === null) return marker
    if (isNumeric(value)) return spellNumber(value, isTyped ? old : '')
    const date =
      column?.order &&
      typeof value === 'string' &&
      spellDate(value, [old, ...present].find(looksLikeDate) ?? '', column.order, hasPaddedDates)
    return date || cellText(value).replace(/\r?\n/g, grid.lineEnd)
  }

  return (value, row) => {
    const isOld = column !== undefined && row !== undefined
    const text = spell(value, isOld ? grid.text(row, index) : '')
    const cell = mustQuote(text) || quotesAll || (isOld && isQuotedAnyway(row, index)) ? quoted(text) : text
    if (!isPadded) return cell
    return isOld
      ? grid.written(row, index).replace(/\S(?:.*\S)?|$/s, () => cell)
      : index === 0
        ? cell
        : ` ${cell}`
  }
}

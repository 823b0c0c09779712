// Tells whether a table's last row adds up the others.

import { type DecimalMark, markOf, numberOf, spellingOf } from '../../values/number-spelling'
import { type Cells, kindOf, textsOf } from './cells'

const LABEL =
  /^\W*(?:(?:grand|overall)\s+)?(?:totals?|totale?s?|totaal|totalt|sum|summe|summa|suma|somme|gesamt\w*|insgesamt|i alt|yhteensä|razem|celkem|итого|всего|合計|合计|总计)(?!\p{L})|\stotals?\W*$/iu

export const isLabelledTotal = (cells: Cells, row: number): boolean =>
  textsOf(cells, row).some((text) => LABEL.test(text))

function amount(text: string, mark: DecimalMark): number {
  const spelling = spellingOf(text)
  return spelling ? Number(numberOf(spelling, markOf(spelling) ?? mark) ?? 0) : 0
}

function addsUp(
  cells: Cells,
  rows: ArrayLike<number>,
  column: number,
  text: string,
  isLabelled: boolean,
  leastParts = 1,
): boolean {
  return (['.', ','] as const).some((mark) => {
    const total = amount(text, mark)
    const lastDigit =
      10 ** -(text.split(mark)[1]?.match(/^\d*/)?.[0].length ?? 0) / (text.includes('%') ? 100 : 1)
    // Published figures are rounded one by one, so a labelled total may be a little off.
    const slack =
      Math.abs(total) * 1e-9 +
      (isLabelled ? Math.min((lastDigit * rows.length) / 2, Math.abs(total) / 200) : 0)
    let sum = 0
    let parts = 0
    let isRising = !isLabelled
    for (let i = 0; i < rows.length; i++) {
      const part = amount(cells.text(rows[i]!, column), mark)
      sum += part
      if (part !== 0) parts++
      isRising &&= part >= 0
      // This spares an ordinary last row the cost of adding up the whole file.
      if (isRising && sum > total + slack) return false
    }
    // Among zeros, a row that repeats another is no total.
    return (isLabelled || (total !== 0 && parts >= leastParts)) && Math.abs(sum - total) <= slack
  })
}

/** The less a row says that it is a total, the more of its numbers must add up, since 1, 2, 3 is no total. */
export function isTotal(cells: Cells, others: ArrayLike<number>, row: number): boolean {
  const texts = textsOf(cells, row)
  const kinds = texts.map(kindOf)
  const numbers = kinds.flatMap((kind, column) => (kind === 'number' || kind === 'year' ? [column] : []))
  const isLabelled = isLabelledTotal(cells, row)
  const sums = (column: number): boolean => addsUp(cells, others, column, texts[column]!, isLabelled)
  if (others.length === 0 || numbers.length === 0) return false
  // A dated row that says "Total" is a payment at a petrol station.
  if (kinds.includes('date')) return false
  if (isLabelled) return numbers.some(sums)
  const hasLostLabel = texts[0] === '' && !kinds.includes('text') && cells.text(others[0]!, 0).trim() !== ''
  const isEnough = hasLostLabel
    ? others.length >= 2
    : others.length >= 4 && numbers.length >= 2 && kinds.includes('text')
  return (
    isEnough &&
    numbers.every(sums) &&
    numbers.some((column) => addsUp(cells, others, column, texts[column]!, false, 2))
  )
}

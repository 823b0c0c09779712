// Works out, from a CSV file's rows, what its columns are called and which of them hold numbers.

import { unguard } from './csv-formulas'
import type { Layout } from './csv-layout'

export type DecimalMark = '.' | ','

/** A column with no `mark` is text. */
export type Plan = { columns: { name: string; mark?: DecimalMark }[]; dropsHeader: boolean }

const PLAIN = { '.': /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/, ',': /^-?(?:0|[1-9]\d*)(?:,\d+)?$/ }

function keepsValue(text: string, mark: DecimalMark): boolean {
  if (!PLAIN[mark].test(text))
    return mark === '.' && /^-?\d(?:\.\d+)?e[-+]\d+$/.test(text) && String(Number(text)) === text
  if (text.length < 16) return true
  const plain = text.replace(',', '.').replace(/\.0+$|(?<=\.\d*[1-9])0+$/, '')
  return String(Number(plain)) === plain && Math.abs(Number(plain)) <= Number.MAX_SAFE_INTEGER
}

/** What a column's cells have shown so far. */
type Signs = { isFilled: boolean; fitsPoint: boolean; fitsComma: boolean; mayBeThousands: boolean }

function note(signs: Signs, cell: string): Signs {
  const text = cell.trim()
  if (text === '') return signs
  signs.isFilled = true
  signs.fitsPoint &&= keepsValue(text, '.')
  signs.fitsComma &&= keepsValue(text, ',')
  if (signs.fitsComma && text.includes(',')) signs.mayBeThousands &&= /^-?[1-9]\d{0,2},\d{3}$/.test(text)
  return signs
}

function markOf({ isFilled, fitsPoint, fitsComma, mayBeThousands }: Signs): DecimalMark | undefined {
  if (!isFilled) return undefined
  return fitsPoint ? '.' : fitsComma && !mayBeThousands ? ',' : undefined
}

/** A name for every cell: none is empty, and none is there twice. */
function namesFor(given: string[]): string[] {
  const taken = new Set(given)
  return given.map((name, i) => {
    if (name && given.indexOf(name) === i) return name
    const base = name || `column-${i + 1}`
    let unique = base
    for (let n = 2; taken.has(unique); n++) unique = `${base}-${n}`
    taken.add(unique)
    return unique
  })
}

export class Survey {
  private readonly signs: Signs[] = []
  private hasHeaderAgain = false

  constructor(private readonly layout: Layout) {
    this.widen(layout.header)
  }

  private widen(row: string[]): void {
    const { separator } = this.layout
    const width = row.findLastIndex((cell) => cell.trim()) + 1
    // Beside tabs, 1,234 may as well be a thousand and more, so it stays text.
    const commas = { fitsComma: separator !== ',', mayBeThousands: separator !== ';' }
    while (this.signs.length < width) this.signs.push({ isFilled: false, fitsPoint: true, ...commas })
  }

  isHeader(row: string[]): boolean {
    const { header } = this.layout
    return row[0] === header[0] && row.join('\n') === header.join('\n')
  }

  see(rows: string[][]): void {
    const { signs } = this
    for (const row of rows) {
      if (this.isHeader(row)) {
        this.hasHeaderAgain = true
        continue
      }
      if (row.length > signs.length) this.widen(row)
      for (let i = 0; i < signs.length; i++)
        if (signs[i]!.fitsPoint || signs[i]!.fitsComma) note(signs[i]!, row[i] ?? '')
    }
  }

  /** A header that comes again, as in joined files, is dropped where the numbers around it show that it is no data. */
  plan(): Plan {
    const header = this.signs.map((_, i) => this.layout.header[i] ?? '')
    const dropsHeader = this.signs.some((signs, i) => markOf(signs) && /^\D+$/.test(header[i]!))
    const keepsHeader = this.hasHeaderAgain && !dropsHeader
    const columns = namesFor(header.map((name) => unguard(name.trim()))).map((name, i) => ({
      name,
      mark: markOf(keepsHeader ? note({ ...this.signs[i]! }, header[i]!) : this.signs[i]!),
    }))
    return { columns, dropsHeader }
  }
}

// Works out, from a CSV file's rows, what its columns are called and which of them hold numbers.

import { unguard } from './csv-formulas'
import type { Layout } from './csv-layout'

export type DecimalMark = '.' | ','

/** `mark` is a numeric column's decimal mark. A column without one is text. */
export type ColumnPlan = { columns: { name: string; mark?: DecimalMark }[]; dropsHeader: boolean }

const PLAIN = { '.': /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/, ',': /^-?(?:0|[1-9]\d*)(?:,\d+)?$/ }

function keepsValue(text: string, mark: DecimalMark): boolean {
  if (!PLAIN[mark].test(text))
    return mark === '.' && /^-?\d(?:\.\d+)?e[-+]\d+$/.test(text) && String(Number(text)) === text
  if (text.length < 16) return true
  const plain = text.replace(',', '.').replace(/\.0+$|(?<=\.\d*[1-9])0+$/, '')
  return String(Number(plain)) === plain && Math.abs(Number(plain)) <= Number.MAX_SAFE_INTEGER
}

/** Which ways of writing numbers fit all of a column's cells so far. */
type Evidence = { isFilled: boolean; fitsPoint: boolean; fitsComma: boolean; mayBeThousands: boolean }

function note(evidence: Evidence, cell: string): Evidence {
  const text = cell.trim()
  if (text === '') return evidence
  evidence.isFilled = true
  evidence.fitsPoint &&= keepsValue(text, '.')
  evidence.fitsComma &&= keepsValue(text, ',')
  if (evidence.fitsComma && text.includes(','))
    evidence.mayBeThousands &&= /^-?[1-9]\d{0,2},\d{3}$/.test(text)
  return evidence
}

function markOf({ isFilled, fitsPoint, fitsComma, mayBeThousands }: Evidence): DecimalMark | undefined {
  if (!isFilled) return undefined
  return fitsPoint ? '.' : fitsComma && !mayBeThousands ? ',' : undefined
}

/** Column names from a header, with empty and duplicate ones replaced. */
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
  private readonly evidence: Evidence[] = []
  private hasHeaderAgain = false

  constructor(private readonly layout: Layout) {
    this.widen(layout.header)
  }

  private widen(row: string[]): void {
    const { separator } = this.layout
    const width = row.findLastIndex((cell) => cell.trim()) + 1
    // Unless the separator is `;`, the comma in 1,234 could be a thousands separator, so such a column stays text.
    const commas = { fitsComma: separator !== ',', mayBeThousands: separator !== ';' }
    while (this.evidence.length < width) this.evidence.push({ isFilled: false, fitsPoint: true, ...commas })
  }

  isHeader(row: string[]): boolean {
    const { header } = this.layout
    return row[0] === header[0] && row.join('\n') === header.join('\n')
  }

  see(rows: string[][]): void {
    const { evidence } = this
    for (const row of rows) {
      if (this.isHeader(row)) {
        this.hasHeaderAgain = true
        continue
      }
      if (row.length > evidence.length) this.widen(row)
      for (let i = 0; i < evidence.length; i++)
        if (evidence[i]!.fitsPoint || evidence[i]!.fitsComma) note(evidence[i]!, row[i] ?? '')
    }
  }

  /** A repeated header, as in concatenated files, is dropped if a numeric column shows that it cannot be data. */
  plan(): ColumnPlan {
    const header = this.evidence.map((_, i) => this.layout.header[i] ?? '')
    const dropsHeader = this.evidence.some((evidence, i) => markOf(evidence) && /^\D+$/.test(header[i]!))
    const keepsHeader = this.hasHeaderAgain && !dropsHeader
    const columns = namesFor(header.map((name) => unguard(name.trim()))).map((name, i) => ({
      name,
      mark: markOf(keepsHeader ? note({ ...this.evidence[i]! }, header[i]!) : this.evidence[i]!),
    }))
    return { columns, dropsHeader }
  }
}

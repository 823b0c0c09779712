// Finds where each cell of a CSV text starts, and makes no string until one is asked for.
// The offsets are what make reading fast, and what lets a save leave every other byte alone.

import { FormatProblem, lineAt, lineEndOf } from '../format'
import type { Cells } from '../table/cells'
import { unguard } from './formulas'

const [TAB, LF, CR, SPACE, QUOTE, HASH] = [9, 10, 13, 32, 34, 35]
const QUOTED = /^"[^"]*(?:""[^"]*)*"$/
/** MySQL, PHP and Spark put a backslash before a quote, where others double it. */
const BACKSLASHED = /"[^"\\]*(?:\\.[^"\\]*)*"/sy

/** `isPadded` is for files typed by hand, as in `name, city`, where the spaces are layout and not data. */
export type Dialect = { separator: string; isPadded: boolean }

function doubled(old: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(old.length * 2)
  larger.set(old)
  return larger
}

export class Grid implements Cells {
  count = 0
  /** For each row, the offset of each cell and then that of the row's end, plus one. */
  starts: Int32Array
  /** For each row, and one more, its first place in `starts`. */
  rows: Int32Array = new Int32Array(1024)
  /** The first quote that is wrong. Scanning goes on, with that quote as text. */
  fault?: { at: number; cause: string }
  readonly lineEnd: string
  private readonly separator: number
  private position: number
  readonly unguard = unguard

  constructor(
    readonly source: string,
    readonly dialect: Dialect,
    from = 0,
  ) {
    this.starts = new Int32Array(1024 + (source.length >> 3))
    this.separator = dialect.separator.charCodeAt(0)
    // A line break inside quotes says nothing about the file's own.
    this.lineEnd = lineEndOf(source.slice(0, 100_000).replace(/"[^"]*"/g, ''))
    this.position = from
  }

  /** Scans about this many more characters. Gives how far it has come. */
  scan(length = this.source.length): number {
    const { source, separator } = this
    const { isPadded } = this.dialect
    // Elsewhere a lone carriage return is part of its cell.
    const lineBreak = this.lineEnd === '\r' ? CR : LF
    const size = source.length
    const stop = Math.min(size, this.position + length)
    let { starts, position: at } = this
    let used = this.rows[this.count]!
    while (at < stop) {
      const rowStart = at
      for (;;) {
        if (used + 2 > starts.length) starts = doubled(starts)
        starts[used++] = at
        if (isPadded) while (at < size && source.charCodeAt(at) === SPACE) at++
        if (at < size && source.charCodeAt(at) === QUOTE) at = this.pastQuotes(at, rowStart)
        let code = LF
        for (; at < size; at++) {
          code = source.charCodeAt(at)
          if (code === separator || code === LF || code === lineBreak) break
        }
        if (at >= size || code !== separator) break
        at++
      }
      let end = at
      while (end > starts[used - 1]! && source.charCodeAt(end - 1) === CR) end--
      starts[used++] = end + 1
      at += lineBreak === CR && source.startsWith('\r\n', at) ? 2 : 1
      if (this.count + 2 > this.rows.length) this.rows = doubled(this.rows)
      this.rows[++this.count] = used
    }
    this.starts = starts
    this.position = at
    return Math.min(at, size)
  }

  /** The offset after a quoted cell. If the quote turns out to be part of the text, its own offset. */
  private pastQuotes(open: number, rowStart: number): number {
    const { source, separator } = this
    let close = source.indexOf('"', open + 1)
    while (close >= 0 && source.charCodeAt(close + 1) === QUOTE) close = source.indexOf('"', close + 2)
    let after = close + 1
    while (source.charCodeAt(after) === SPACE && separator !== SPACE) after++
    const next = source.charCodeAt(after)
    if (close >= 0 && (next === separator || next === LF || next === CR || after >= source.length))
      return close + 1

    BACKSLASHED.lastIndex = open
    const end = BACKSLASHED.test(source) && BACKSLASHED.lastIndex
    if (end && (end === source.length || [separator, LF, CR].includes(source.charCodeAt(end)))) return end

    // Most TSV has no quoting at all, and in `"Best" of the year` no separator is in doubt.
    const isText =
      separator === TAB ||
      source.charCodeAt(rowStart) === HASH ||
      (close >= 0 &&
        ![...'\r\n', this.dialect.separator].some((char) => source.slice(open, close).includes(char)))
    if (!isText)
      this.fault ??= {
        at: open,
        cause: close < 0 ? 'a quote is never closed' : 'there is text after a closing quote',
      }
    return open
  }

  /** Throws if a quote is wrong, unless it is in the first lines, which are skipped. */
  check(skip = 0): void {
    if (!this.fault) return
    const line = lineAt(this.source, this.fault.at)
    if (line > skip)
      throw new FormatProblem(
        'CSV',
        line,
        this.fault.cause,
        'Inside a quoted cell, a quote is written twice: "say ""hi"""',
      )
  }

  width(row: number): number {
    return this.rows[row + 1]! - this.rows[row]! - 1
  }

  /** The offset of a row. That of the row after the last is the text's length. */
  start(row: number): number {
    return row < this.count ? this.starts[this.rows[row]!]! : this.source.length
  }

  /** The offset of a row's line end. */
  end(row: number): number {
    return this.starts[this.rows[row + 1]! - 1]! - 1
  }

  /** A cell as it is in the file, with its quotes and padding. */
  written(row: number, column: number): string {
    const place = this.rows[row]! + column
    return column < this.width(row) ? this.source.slice(this.starts[place]!, this.starts[place + 1]! - 1) : ''
  }

  text(row: number, column: number): string {
    const written = this.dialect.isPadded ? this.written(row, column).trim() : this.written(row, column)
    if (written.charCodeAt(0) !== QUOTE) return written
    const quoted = written.trimEnd()
    if (quoted.length > 1 && quoted.indexOf('"', 1) === quoted.length - 1) return quoted.slice(1, -1)
    if (QUOTED.test(quoted)) return quoted.slice(1, -1).replaceAll('""', '"')
    BACKSLASHED.lastIndex = 0
    return BACKSLASHED.exec(quoted)?.[0] === quoted
      ? quoted.slice(1, -1).replace(/\\(["\\])/g, '$1')
      : written
  }

  /** The code of a row's first character, past any opening quote. */
  private firstCode(row: number): number {
    const start = this.start(row)
    const code = this.source.charCodeAt(start)
    return code === QUOTE ? this.source.charCodeAt(start + 1) : code
  }

  isBlank(row: number): boolean {
    const first = this.firstCode(row)
    if (first > QUOTE && first < 127 && first !== this.separator) return false
    for (let column = 0; column < this.width(row); column++) if (this.text(row, column).trim()) return false
    return true
  }

  startsWith(row: number, text: string): boolean {
    const first = this.firstCode(row)
    return first === text.charCodeAt(0) || first <= QUOTE || first > 127 || first === this.separator
  }

  hasHash(row: number): boolean {
    return this.source.charCodeAt(this.start(row)) === HASH
  }

  isMeant(row: number): boolean {
    return this.written(row, 0).startsWith('"')
  }

  line(row: number): number {
    return lineAt(this.source, this.start(row))
  }
}

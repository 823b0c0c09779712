// What every format is, and the error that they share.

import { Problem } from '../base/problem'
import type { DecimalMark } from '../values/number-spelling'
import type { Value } from '../values/value'

export type DateOrder = 'dmy' | 'mdy' | 'ymd'

/** What a person can say about a table, in place of a guess. */
export type TableOptions = {
  raw?: boolean
  header?: boolean
  skip?: number
  separator?: string
  decimal?: DecimalMark
  dates?: DateOrder
}

/** `tell` is for all that was guessed, left out or not kept. */
export type Reading = TableOptions & { tell(text: string): void }

export type Format = {
  read(text: string, reading: Reading): Value | Promise<Value>
  write(value: Value): string
  /** The old text, changed no more than it takes to hold the value. Undefined if it holds something else entirely. */
  update?(old: string, value: Value, reading: Reading): string | undefined | Promise<string | undefined>
  /** The old text with more items, for a format that does better than reading it and updating the list. */
  append?(old: string, value: Value, reading: Reading): Promise<string>
}

/** A mistake in a file, at a line. */
export class FormatProblem extends Problem {
  constructor(format: string, line: number, cause: string, hint?: string) {
    super(`Bad ${format} at line ${line}: ${cause}`, hint)
  }
}

export function lineAt(text: string, offset: number): number {
  // A run of carriage returns is searched for its line feed only once.
  const breaks = /(?<!\r)\r*\n|\r/g
  let line = 1
  while (breaks.test(text) && breaks.lastIndex <= offset) line++
  return line
}

export const lineEndOf = (text: string): string => /\r{0,2}\n|\r/.exec(text)?.[0] ?? '\n'

export const LAYOUT_LOST =
  'this change could not be made in place, so the file is written anew, without its comments and layout.'

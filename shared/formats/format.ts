// What every format is, and the error that they share.

import { Problem } from '../base/problem'
import type { Value } from '../values/value'

export type Format = {
  read(text: string, raw: boolean): Value | Promise<Value>
  write(value: Value): string
}

/** A mistake in a file, at a line. */
export class FormatProblem extends Problem {
  constructor(format: string, line: number, cause: string, hint?: string) {
    super(`Bad ${format} at line ${line}: ${cause}`, hint)
  }
}

export const lineAt = (text: string, offset: number): number =>
  text.slice(0, offset).split(/\r\n|\n|\r/).length

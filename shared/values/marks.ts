// Facts about particular values, kept beside them so that the values themselves stay plain.

import type { Output } from '../protocol/messages'
import type { Row, Value } from './value'

/** A command's result that is data, whatever its keys are. */
export class Data {
  constructor(readonly value: unknown) {}
}

const shownAs = new WeakSet<object>()

/** Only the very record that a command returned as markup is shown as markup. An equal one is a table. */
export function asMarkup(output: Exclude<Output, string | null>): Value {
  shownAs.add(output)
  return output as Value
}

export const isMarkup = (value: Value): value is Row => shownAs.has(value as object)

export type Units = Record<string, 'bytes' | 'date' | 'seconds'>

const units = new WeakMap<Row, Units>()

/** Says how people would read a record's fields. The pipe still holds the plain values. */
export function withUnits<T extends Row>(row: T, its: Units | undefined): T {
  if (its) units.set(row, its)
  return row
}

export const unitsOf = (row: Row): Units | undefined => units.get(row)

let lastResult: Value = null

/** Notes that a function is about to return a command's result. */
export function markResult(value: Value): Value {
  lastResult = value
  return value
}

/** For a function's value that nothing uses: whether it came from a command, and so should be shown. */
export function isUnusedResult(value: Value): boolean {
  const marked = value !== null && value === lastResult
  lastResult = null
  return marked
}

let echoed: { text: string; endsLine: boolean } | undefined

/** `echo` gives plain text, but whatever shows or appends that text can ask how it was meant to end. */
export function markEcho(text: string, endsLine: boolean): string {
  echoed = { text, endsLine }
  return text
}

/** Undefined unless this is the text that `echo` just gave. */
export function echoEndsLine(value: Value): boolean | undefined {
  const endsLine = echoed?.text === value ? echoed.endsLine : undefined
  echoed = undefined
  return endsLine
}

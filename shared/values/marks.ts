// Metadata about particular values, kept outside them so that the values themselves stay plain.

import type { Markup, Output } from '../protocol/messages'
import type { Row, Value } from './value'

/** A command's result that is data, whatever its keys are. */
export class Data {
  constructor(readonly value: unknown) {}
}

const shownAs = new WeakSet<object>()

/** Marks markup by object identity, so that data which merely has an `html` key is never rendered as HTML. */
export function asMarkup(output: Exclude<Output, string | null>): Value {
  shownAs.add(output)
  return output as Value
}

export const isMarkup = (value: Value): value is Row => shownAs.has(value as object)

const views = new WeakMap<object, Markup>()

/** Sets how this very list is shown. The pipe still holds the list, and what is made from it is shown as usual. */
export function withView<T extends Value[]>(list: T, markup: Markup): T {
  views.set(list, markup)
  return list
}

export const viewOf = (list: Value[]): Markup | undefined => views.get(list)

export type Units = Record<string, 'bytes' | 'date' | 'seconds'>

const units = new WeakMap<Row, Units>()

/** Sets the units in which a record's fields are shown. The pipe still holds the plain values. */
export function withUnits<T extends Row>(row: T, its: Units | undefined): T {
  if (its) units.set(row, its)
  return row
}

export const unitsOf = (row: Row): Units | undefined => units.get(row)

// A string has no identity to hang a mark on. So the two marks below last only while a command's result is on
// its way to be shown: whatever uses the value, or puts another in its place, calls `forgetMarks`.

let lastResult: Value = null

/** Notes that a function is about to return a command's result. */
export function markResult(value: Value): Value {
  lastResult = value
  return value
}

/** For a result that takes another form on its way, as a list that shares its array does. */
export function passMark(from: unknown, to: Value): void {
  if (lastResult === from) lastResult = to
}

/** For a function's value that nothing uses: whether it came from a command, and so should be shown. */
export function isUnusedResult(value: Value): boolean {
  const marked = value !== null && value === lastResult
  lastResult = null
  return marked
}

let echoed: { text: string; endsLine: boolean } | undefined

/** Records whether `echo`'s text ends in a newline (it does not with -n), for whatever shows or appends it next. */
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

export function forgetMarks(): void {
  lastResult = null
  echoed = undefined
}

const walked = new WeakMap<object, Set<unknown>>()

/** Notes which of a command's paths came from `**`, and so already include all that is in their folders. */
export const markWalked = (paths: unknown[], found: unknown[]): void => void walked.set(paths, new Set(found))

export const wasWalked = (paths: string[], path: string): boolean => walked.get(paths)?.has(path) ?? false

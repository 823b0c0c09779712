import { Problem } from '../base/problem'
import { describe } from './print'
import { Stream } from './stream'
import { isNumeric, isRow, type Row, type Value } from './value'

/** A final line break ends the last line, and does not start another. */
export function splitLines(text: string): string[] {
  const lines = text.split(/\r\n|\n|\r/)
  if (lines.at(-1) === '') lines.pop()
  return lines
}

/** A file's or a program's text, not yet read. A command that wants lines gets them lazily, and any other gets the string. */
export class LazyText extends Stream {
  constructor(
    lines: Stream,
    readonly whole: () => Promise<Value>,
  ) {
    super(lines.pull, lines.close, lines.live)
  }
}

/** What flows into a command: a value, or items still to come. */
export type Input = Value | Stream

/** Runs a pipe to its end. */
export const collect = (input: Input): Value | Promise<Value> =>
  input instanceof LazyText ? input.whole() : input instanceof Stream ? input.toList() : input

/** Anything as items: text gives its lines, and a single value gives itself. */
export function itemsOf(input: Input): Stream {
  // As a plain stream, so that a command that hands it on gives lines, and not the whole text.
  if (input instanceof LazyText) return new Stream(input.pull, input.close, input.live)
  if (input instanceof Stream) return input
  if (typeof input === 'string') return Stream.of<Value>(splitLines(input))
  return Stream.of(Array.isArray(input) ? input : input === null ? [] : [input])
}

/** Whether this is one record, and not a list, a stream or any other value. */
export const isOneRow = (input: Input | undefined): input is Row => isRow(input) && !(input instanceof Stream)

/** Changes a string. A number counts as its digits, and nil stays nil. */
export function mapOneText(item: Value, change: (text: string) => Value): Value {
  if (typeof item === 'string' || isNumeric(item)) return change(String(item))
  if (item === null) return null
  throw new Problem(
    `Expected text, but got ${describe(item)}`,
    isRow(item) ? 'Pick a column first, with get.' : undefined,
  )
}

/** Changes a string, or each string in a list. */
export function mapText(input: Input, change: (text: string) => Value): Input {
  const one = (item: Value): Value => mapOneText(item, change)
  return input instanceof Stream || Array.isArray(input) ? itemsOf(input).map(one) : one(input)
}

// Turns a command's JavaScript return value into a Shrimp value, markup, a stream or an error.

import { readFileSync } from 'node:fs'
import { Problem } from '../../../shared/base/problem'
import { markForeignLinks } from '../../../shared/protocol/links'
import type { Markup } from '../../../shared/protocol/messages'
import { fromJs } from '../../../shared/values/convert'
import { asMarkup, Data } from '../../../shared/values/marks'
import { plural } from '../../../shared/values/print'
import { Stream } from '../../../shared/values/stream'
import type { Input } from '../../../shared/values/text'
import { andThen, type Eventually, isRow, type Value } from '../../../shared/values/value'

/** Markup cannot be truncated as text can, and it must fit in the session's log. */
export const MAX_MARKUP_LENGTH = 2_000_000

function markup(parts: Markup, file: string): Value {
  if (Object.values(parts).join('').length <= MAX_MARKUP_LENGTH) {
    if (parts.html) parts.html = markForeignLinks(parts.html, () => readFileSync(file, 'utf8'))
    return asMarkup(parts)
  }
  throw new Problem(
    `The command's HTML is too large to show: the limit is ${plural(MAX_MARKUP_LENGTH, 'character')}`,
  )
}

const isJsx = (value: unknown): boolean =>
  isRow(value) &&
  Object.getPrototypeOf(value) !== Object.prototype &&
  (('tag' in value && 'props' in value) || value.isEscaped === true)

const render = (jsx: unknown): Eventually<string> =>
  andThen((jsx as object).toString() as Eventually<string>, String)

function interpret(result: unknown, isPlain: boolean, file: string): Eventually<Value> {
  const data = (value: unknown): Value => (isPlain ? ((value ?? null) as Value) : fromJs(value))
  if (result instanceof Data) return data(result.value)
  if (!isRow(result)) return data(result)
  if (isJsx(result)) return andThen(render(result), (html) => markup({ html }, file))

  const keys = Object.keys(result).filter((key) => result[key] !== undefined)
  const only = keys.length === 1 ? keys[0] : undefined
  if (only === 'error' && result.error)
    throw result.error instanceof Error ? result.error : new Problem(String(result.error))
  if (only === 'game' && typeof result.game === 'string') return asMarkup({ game: result.game })
  if (isJsx(result.html))
    return andThen(render(result.html), (html) => interpret({ ...result, html }, isPlain, file))
  const isMarkup = keys.every(
    (key) => ['text', 'html', 'script'].includes(key) && typeof result[key] === 'string',
  )
  return isMarkup && keys.length > 0 ? markup({ ...result }, file) : data(result)
}

async function* oneByOne(
  source: AsyncIterable<unknown>,
  isData: boolean,
  file: string,
): AsyncGenerator<Value[]> {
  const decoder = new TextDecoder()
  for await (const item of source) {
    if (item instanceof Uint8Array) yield [decoder.decode(item, { stream: true })]
    else yield [isData ? fromJs(item) : await interpret(item, false, file)]
  }
}

const isGenerator = (value: object): boolean =>
  Symbol.asyncIterator in value || (Symbol.iterator in value && 'next' in value)

/** `isPlain` says that the command in `file` is known to give Shrimp values only, which saves copying them. */
export function resultOf(result: unknown, isPlain: boolean, file: string): Eventually<Input> {
  if (typeof result !== 'object' || result === null)
    return isPlain ? ((result ?? null) as Value) : fromJs(result)
  const inner = result instanceof Data ? result.value : result
  if (inner instanceof Stream) return isPlain ? inner : inner.map((item) => fromJs(item))
  if (isRow(inner) && isGenerator(inner)) {
    return Stream.batches(
      oneByOne(inner as unknown as AsyncIterable<unknown>, result instanceof Data, file),
      true,
    )
  }
  return interpret(result, isPlain, file)
}

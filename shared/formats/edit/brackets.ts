// Rewrites a value between brackets, as JSON, YAML and TOML all have them, and copies whatever has not changed.

import { equal, fieldOf, isRow, type Row, type Value } from '../../values/value'
import { orderKeys, pairItems, renamedKeys } from './pairs'
import { indentAt, spliced } from './text'

/** Where a value is in the text. A list or a record has `entries`, each starting at its key if it has one. */
export type Span = { from: number; to: number; entries?: () => Entry[] }
export type Entry = { key?: string; from: number; value: Span }

export type Syntax = {
  /** `old` is the text that it replaces, or else a neighbour's. `indent` is that of its line. */
  value(value: Value, old: string, indent: string): string
  /** A key and what joins it to its value. */
  key(key: string): string
}

/** A new entry, and the index of the one that it replaces, or -1. */
export type Pairing = { at: number; key?: string; old: Value; value: Value }

export function pairEntries(
  keys: (string | undefined)[],
  old: Value[] | Row,
  value: Value[] | Row,
): Pairing[] {
  if (Array.isArray(old)) {
    const items = value as Value[]
    return pairItems(old, items).map((at, i) => ({ at, old: old[at] ?? null, value: items[i]! }))
  }
  const places = new Map(keys.map((key, at) => [key, at]))
  const renamed = renamedKeys(old, value as Row)
  return orderKeys(keys as string[], old, value as Row).map((key) => {
    const was = places.has(renamed.get(key) ?? key) ? (renamed.get(key) ?? key) : key
    return { at: places.get(was) ?? -1, key, old: fieldOf(old, was) ?? null, value: (value as Row)[key]! }
  })
}

export const isSameKind = (old: Value, value: Value): boolean =>
  Array.isArray(old) ? Array.isArray(value) : isRow(old) && isRow(value)

const COMMA = /^((?:\s|(?:#|\/\/).*\n|\/\*[\s\S]*?\*\/)*),/

/** What lies between two entries, without the comma: the rest of the first one's line, and what leads to the second. */
function splitGap(gap: string): { trail: string; lead: string } {
  const text = gap.replace(COMMA, '$1')
  const end = Math.max(0, text.indexOf('\n'))
  return { trail: text.slice(0, end), lead: text.slice(end) }
}

export function rewrite(text: string, span: Span, old: Value, value: Value, syntax: Syntax): string {
  if (Object.is(old, value) || equalInOrder(old, value)) return text.slice(span.from, span.to)
  const entries = (isSameKind(old, value) && span.entries?.()) || []
  const pairs = entries.length
    ? pairEntries(
        entries.map(({ key }) => key),
        old as Row,
        value as Row,
      )
    : []
  if (pairs.length === 0)
    return syntax.value(value, text.slice(span.from, span.to), indentAt(text, span.from))

  const inner = (pair: Pairing): string =>
    rewrite(text, entries[pair.at]!.value, pair.old, pair.value, syntax)
  if (pairs.length === entries.length && pairs.every(({ at, key }, i) => at === i && key === entries[i]!.key))
    return spliced(
      text,
      pairs.map((pair) => ({ ...entries[pair.at]!.value, text: inner(pair) })),
      span.from,
      span.to,
    )

  const last = entries.at(-1)!
  const gaps = entries.map((entry, i) =>
    splitGap(text.slice(entry.value.to, entries[i + 1]?.from ?? span.to - 1)),
  )
  const opening = text.slice(span.from + 1, entries[0]!.from)
  const isTall = opening.includes('\n')
  const { trail: head, lead: firstLead } = splitGap(opening)
  const indent = indentAt(text, last.from)
  const usualLead = isTall
    ? `\n${indent}`
    : entries.length > 1
      ? gaps[0]!.lead.replace(/^[\s\S]*\S/, '')
      : syntax.key('').endsWith(' ')
        ? ' '
        : ''
  const endsInComma = COMMA.test(text.slice(last.value.to, span.to))

  // YAML's tags and anchors, between a key and its value.
  const propsOf = (entry: Entry): string =>
    /(?<=:\s+)(?:[!&]\S*\s+)*$/.exec(text.slice(entry.from, entry.value.from))?.[0].trimStart() ?? ''
  const parts = pairs.map((pair, i) => {
    const entry = entries[pair.at]
    const own = entry && (pair.at === 0 ? firstLead : gaps[pair.at - 1]!.lead)
    const lead = isTall ? (own ?? usualLead) : i === 0 ? firstLead : (pair.at > 0 && own) || usualLead
    const neighbour = pair.key === undefined ? text.slice(last.value.from, last.value.to) : isTall ? '\n' : ''
    const body = entry
      ? (pair.key === entry.key
          ? text.slice(entry.from, entry.value.from)
          : syntax.key(pair.key!) + propsOf(entry)) + inner(pair)
      : (pair.key === undefined ? '' : syntax.key(pair.key)) + syntax.value(pair.value, neighbour, indent)
    return lead + body + (i < pairs.length - 1 || endsInComma ? ',' : '') + (gaps[pair.at]?.trail ?? '')
  })
  return text[span.from] + head + parts.join('') + gaps.at(-1)!.lead + text[span.to - 1]
}

/** Equal, and with the keys of every record in the same order. */
export function equalInOrder(a: Value, b: Value): boolean {
  if (!isSameKind(a, b)) return equal(a, b)
  const [keys, others] = [Object.keys(a!), Object.keys(b!)]
  return (
    keys.length === others.length &&
    keys.every((key, i) => key === others[i] && equalInOrder((a as Row)[key]!, (b as Row)[key]!))
  )
}

// Where a body without `end` stops, and which construct an `end` or `else` belongs to.

import type { Frame } from './context'
import * as term from './generated/parser.terms'
import { match, pastBlanks } from './words'

function accepts(frame: Frame, word: string): boolean {
  if (word === 'catch') return frame.branch === term.kwTry
  if (word === 'else' || word === 'elsif') return frame.branch === term.kwIf || frame.branch === term.kwElsif
  return word === 'end'
}

/**
 * The open construct that this `end`, `else` or `catch` belongs to. The search passes through inline bodies,
 * which need no `end` of their own.
 */
export function waitingFor(frame: Frame | undefined, word: string): Frame | undefined {
  for (let open = frame; open?.kind === 'body'; open = open.parent) {
    if (accepts(open, word)) return open
    if (!open.inline) break
  }
  return undefined
}

const lineStart = (source: string, at: number): number => (at ? source.lastIndexOf('\n', at - 1) + 1 : 0)
const indent = (source: string, at: number): number =>
  source.slice(lineStart(source, at), at + 1).search(/\S/)

const nextKeyword = /(?:else|elsif|catch|end)(?![^\s:;|)\]])/y

/**
 * Whether an inline body continues past this line break, because the next line has its `else`, `catch` or
 * `end`.
 */
export function continuesBelow(source: string, lineBreak: number, frame: Frame): boolean {
  const next = pastBlanks(source, lineBreak)
  const word = match(nextKeyword, source, next)
  if (!word || !accepts(frame, word)) return false
  let outer = frame.parent
  while (outer?.kind === 'body' && outer.inline) outer = outer.parent
  if (outer?.kind !== 'body' || !accepts(outer, word)) return true

  // An outer block accepts the same keyword, so indentation decides which of the two gets it.
  const own = indent(source, frame.from)
  if (indent(source, next) < own) return false
  const spansLines = frame.from < lineStart(source, lineBreak)
  return spansLines || (word !== 'end' && own > indent(source, outer.from))
}

/** How many characters ahead to look for `end`s. The cap keeps parsing fast on very long lines. */
const LOOKAHEAD = 2000
/**
 * The tokens that matter when counting `end`s: strings (to skip), brackets, `#`, openers and `end` itself.
 */
const landmarks =
  /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[()[\]]|(?<![^\s;|([:])(?:#|(?:if|for|while|fn|try)(?=:|\s[^;]*:)|end(?![^\s;|)\],]))/g

/** How many `end`s the rest of the line has for constructs that are already open. */
function spareEnds(rest: string): number {
  let spare = 0
  let opened = 0
  let brackets = 0
  for (const [mark] of rest.matchAll(landmarks)) {
    if ('(['.includes(mark)) brackets++
    else if (')]'.includes(mark)) brackets--
    if (mark === '#' || brackets < 0) break
    if (brackets > 0 || !/^[a-z]/.test(mark)) continue
    if (mark !== 'end') opened++
    else if (opened > 0) opened--
    else spare++
  }
  return spare
}

/**
 * Whether this inline `if` must leave the next `end` to an outer construct, because the line has too few
 * `end`s to close them all.
 */
export function goesWithoutEnd(source: string, at: number, frame: Frame): boolean {
  if (frame.construct !== term.kwIf || !frame.inline) return false
  const onThisLine: Frame[] = []
  for (let open: Frame | undefined = frame; open?.kind === 'body' && open.inline; open = open.parent) {
    if (source.slice(open.from, at).includes('\n')) break
    onThisLine.push(open)
  }
  if (onThisLine.every((open) => open.construct === term.kwIf)) return false
  return spareEnds(source.slice(at, at + LOOKAHEAD).split('\n')[0]!) < onThisLine.length
}

// Where a body without `end` stops, and which construct an `end` or `else` belongs to.

import type { Frame } from './context'
import * as term from './generated/parser.terms'

function takes(frame: Frame, word: string): boolean {
  if (word === 'catch') return frame.branch === term.kwTry
  if (word === 'else' || word === 'elsif') return frame.branch === term.kwIf || frame.branch === term.kwElsif
  return word === 'end'
}

/** The open construct that waits for this keyword. Bodies that need no `end` can be left to reach it. */
export function waitingFor(frame: Frame | undefined, word: string): Frame | undefined {
  for (let open = frame; open?.kind === 'body'; open = open.parent) {
    if (takes(open, word)) return open
    if (!open.inline) break
  }
  return undefined
}

const lineStart = (source: string, at: number): number => (at ? source.lastIndexOf('\n', at - 1) + 1 : 0)
const indent = (source: string, at: number): number =>
  source.slice(lineStart(source, at), at + 1).search(/\S/)

const nextKeyword = /(?:\s|#.*\n)*?(else|elsif|catch|end)(?![^\s:;|)\]])/y

/** Whether a body that could stop at this line break goes on, because the next line continues its construct. */
export function continuesBelow(source: string, lineBreak: number, frame: Frame): boolean {
  nextKeyword.lastIndex = lineBreak
  const word = nextKeyword.exec(source)?.[1]
  if (!word || !takes(frame, word)) return false
  let outer = frame.parent
  while (outer?.kind === 'body' && outer.inline) outer = outer.parent
  if (outer?.kind !== 'body' || !takes(outer, word)) return true

  // An outer block waits for the same word, so the layout decides.
  const own = indent(source, frame.from)
  if (indent(source, nextKeyword.lastIndex - word.length) < own) return false
  const spansLines = frame.from < lineStart(source, lineBreak)
  return spansLines || (word !== 'end' && own > indent(source, outer.from))
}

/** Keeps the count of `end`s quick on a line of any length. */
const LOOKAHEAD = 2000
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

/** Where a line has fewer `end`s than open constructs, its `if`s go without. */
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

// Finds the places that errors and logs name: a file in a project, and a line of it.

import type { Place } from './editor'

/** `from` and `to` are its range in the text, and `short` is that text with `~` for the projects' folder. */
export type Mention = Required<Pick<Place, 'path' | 'line'>> &
  Place & { from: number; to: number; short: string }

/** A name may have spaces, but not before another path starts. */
const FILE = String.raw`(/(?:[^\s:"'<>]| (?!\(?[/~])){1,300}?\.\w+)`
/** `:3:7` as most tools write it, `(3,7)` as TypeScript does, and `", line 3` as Python does. */
const LINE = String.raw`(?::(\d+)(?::(\d+))?|\((\d+),(\d+)\)|", line (\d+))`

const patterns = new Map<string, RegExp>()

function patternFor(home: string): RegExp {
  if (!patterns.has(home)) {
    const escaped = home.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    patterns.set(home, new RegExp(String.raw`(?<![\w/.~-])((?:file://)?${escaped}|~)${FILE}${LINE}`, 'g'))
  }
  return patterns.get(home)!
}

/** `home` is the projects' folder. */
export function placesIn(text: string, home: string): Mention[] {
  if (!home) return []
  return [...text.matchAll(patternFor(home))].map(({ 0: whole, 1: start, 2: file, index, ...groups }) => {
    const [line, column] = [3, 4, 5, 6, 7].flatMap((group) => groups[group] ?? []).map(Number)
    const short = `~${whole.slice(start!.length)}`
    return { path: home + file, line: line!, column, from: index, to: index + whole.length, short }
  })
}

export const withShortPlaces = (text: string, home: string): string =>
  placesIn(text, home).reduceRight(
    (shortened, { from, to, short }) => shortened.slice(0, from) + short + shortened.slice(to),
    text,
  )

/** Reads `FILE`, `FILE:LINE` or `FILE:LINE:COLUMN`. */
export function parsePlace(text: string): Place {
  const [, path = text, line, column] = /^(.+?):(\d+)(?::(\d+))?:?$/s.exec(text) ?? []
  return { path, line: line ? Number(line) : undefined, column: column ? Number(column) : undefined }
}

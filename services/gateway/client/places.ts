// Links that open the editor at a file's line.

import type { Terminal } from '../../../shared/api/browser'
import type { Place } from '../../../shared/protocol/editor'
import { parsePlace, placesIn, withShortPlaces } from '../../../shared/protocol/places'
import { h } from './dom'
import { shortPath, state } from './state'

function placeLink({ path, line = 1, column = 1 }: Place, text: string): HTMLAnchorElement {
  const onclick = (event: Event): void => {
    event.preventDefault()
    event.stopPropagation()
    const terminal: Terminal = Reflect.get(globalThis, Symbol.for('nose.terminal'))
    terminal.edit(`${path}:${line}:${column}`).catch((error) => (link.title = error.message))
  }
  const link = h('a', { href: '#', class: 'place-link', onclick }, text)
  return link
}

/** The same text, with each place in it as a link. */
export function withPlaceLinks(text: string): (Node | string)[] {
  let at = 0
  const pieces = placesIn(text, state.session.NOSE_DIR).flatMap((place) => {
    const before = text.slice(at, place.from)
    at = place.to
    return [before, placeLink(place, text.slice(place.from, place.to))]
  })
  return [...pieces, text.slice(at)]
}

/** An error's `where`: a file and line, or just a line of what was typed. */
export function whereLink(where: string): Node | string {
  const { path, line } = parsePlace(where)
  if (line === undefined) return where
  return placeLink(
    { path: path.startsWith('/') ? path : `${state.session.cwd}/${path}`, line },
    shortPath(where),
  )
}

/** In a table with a `file` and a `line`, as `check` gives, a file in a project is a link to that line. */
export function fileLinkIn(row: string[], index: number, columns: string[]): HTMLElement | undefined {
  if (columns[index] !== 'file') return undefined
  const [path = '', line = ''] = [row[index], row[columns.indexOf('line')]]
  const isPlace = /^\d+$/.test(line) && shortPath(path) !== path
  return isPlace ? placeLink({ path, line: Number(line) }, shortPath(path)) : undefined
}

/** For errors and notices only. A command's result is data, and is shown as it is. */
export const shortenPlaces = (text: string): string => withShortPlaces(text, state.session.NOSE_DIR)

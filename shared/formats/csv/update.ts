// Saves a table over the CSV text that it came from. Whatever has not changed is copied from there.

import { pauseIfDue } from '../../values/pace'
import { columnsOf, equal, fieldOf, type Row, type Value } from '../../values/value'
import { pairItems } from '../edit/pairs'
import type { Reading } from '../format'
import { isTotal } from '../table/totals'
import { Grid } from './grid'
import type { Csv } from './read'
import { spellerFor } from './style'
import { cellText, joinCells, quoted } from './write'

/** Each column's place in the file, or -1. A new name where an old one has gone, over the same cells, is a renaming. */
function placesOf(names: string[], { names: old, columns, body }: Csv, rows: Row[]): number[] {
  const [oldPlaces, kept] = [new Map(old.map((name, i) => [name, i])), new Set(names)]
  return names.map((name, i) => {
    if (oldPlaces.has(name) || i >= old.length || kept.has(old[i]!)) return oldPlaces.get(name) ?? -1
    const isSame =
      rows.length === body.length &&
      rows.every((row, at) => equal(fieldOf(row, name) ?? null, columns[i]!.values[at]!))
    return isSame ? i : -1
  })
}

/** Undefined if the table has no column of the file's. */
export async function updateCsv(csv: Csv, rows: Row[], { tell }: Reading): Promise<string | undefined> {
  const { grid, body, header, columns, total } = csv
  const { source, lineEnd } = grid
  const { separator } = grid.dialect
  const names = rows.length ? columnsOf(rows) : csv.names
  const places = placesOf(names, csv, rows)
  if (places.every((place) => place < 0)) return undefined
  const isSameShape = names.length === columns.length && places.every((place, i) => place === i)
  const spellers = places.map((place) => spellerFor(csv, place))
  const whole = (row: number): string => source.slice(grid.start(row), grid.end(row))

  /** Keeps the separators that end a row. */
  function lineOf(cells: string[], like: number | undefined): string {
    // With no separator left to show the dialect, a comma in a cell would pass for one.
    if (cells.length === 1 && columns.length > 1 && /^[^"]*[,;|\t][^"]*$/.test(cells[0]!))
      return quoted(cells[0]!)
    const spare = like === undefined ? 0 : Math.max(0, grid.width(like) - columns.length)
    return joinCells([...cells, ...Array<string>(spare).fill('')], separator)
  }
  const rearranged = (row: number): string =>
    isSameShape
      ? whole(row)
      : lineOf(
          places.map((place) => (place < 0 ? '' : grid.written(row, place))),
          row,
        )

  function headings(row: number | undefined): string {
    const quotesAll = row !== undefined && grid.written(row, 0).startsWith('"')
    const heading = (name: string, i: number): string => {
      if (row !== undefined && csv.names[places[i]!] === name && (isSameShape || header.rows.length === 1))
        return grid.written(row, places[i]!)
      const text = cellText(name)
      return (
        (grid.dialect.isPadded && i > 0 ? ' ' : '') +
        (quotesAll || /["\r\n]/.test(text) || text.includes(separator) ? quoted(text) : text)
      )
    }
    return lineOf(names.map(heading), row)
  }

  function dataLine(values: Value[], at: number): string {
    const row = body[at]
    const isKept = (value: Value, i: number): boolean =>
      row !== undefined && places[i]! >= 0 && equal(value, columns[places[i]!]!.values[at]!)
    if (isSameShape && values.every(isKept)) return whole(row!)
    const cells = values.map((value, i) =>
      isKept(value, i) ? grid.written(row!, places[i]!) : spellers[i]!(value, row),
    )
    // A row that was short stays short.
    while (
      row !== undefined &&
      isSameShape &&
      cells.length > grid.width(row) &&
      values[cells.length - 1] === null
    )
      cells.pop()
    return lineOf(cells, row ?? body.at(-1) ?? header.rows.at(-1))
  }

  const pieces: string[] = []
  const add = (text: string, row?: number): void =>
    void pieces.push(text, (row !== undefined && source.slice(grid.end(row), grid.start(row + 1))) || lineEnd)

  const bodyStart = body[0] ?? header.next
  const bodyEnd = body.length ? body.at(-1)! + 1 : header.next
  const hasNewNames = !new Set(names).isSubsetOf(new Set(csv.names))
  pieces.push(source.slice(0, grid.start(0)))
  for (let row = 0; row < bodyStart; row++) {
    if (!header.rows.includes(row)) add(row === header.units ? rearranged(row) : whole(row), row)
    else if (isSameShape && !hasNewNames) add(whole(row), row)
    else if (row === header.rows.at(-1)) add(headings(row), row)
  }
  if (header.rows.length === 0 && places.some((place, i) => place >= 0 && csv.names[place] !== names[i]))
    add(headings(undefined))

  const table = rows.map((row) => names.map((name) => fieldOf(row, name) ?? null))
  const shared = places.flatMap((place, i) => (place < 0 ? [] : [i]))
  const pairs = pairItems(
    Array.from(body, (_, at) => shared.map((i) => columns[places[i]!]!.values[at]!)),
    shared.length === names.length ? table : table.map((values) => shared.map((i) => values[i]!)),
  )
  // Comments and gaps go with the row below them, or if that is gone, with the next one that stays.
  const kept = new Set(pairs)
  const between = (at: number): string =>
    at > 0 ? source.slice(grid.start(body[at - 1]! + 1), grid.start(body[at]!)) : ''
  function leadOf(at: number): string {
    let lead = at < body.length ? between(at) : ''
    for (let gone = at - 1; gone >= 0 && !kept.has(gone); gone--) lead = between(gone) + lead
    return lead
  }
  const firstPiece = pieces.length
  for (const [i, at] of pairs.entries()) {
    if (at >= 0) pieces.push(leadOf(at))
    add(dataLine(table[i]!, at), body[at])
    if (i % 1000 === 0) await pauseIfDue()
  }
  if (total !== undefined) {
    const added = new Grid(pieces.slice(firstPiece).join('') + rearranged(total), grid.dialect)
    added.scan()
    if (
      !isTotal(
        added,
        Array.from({ length: added.count - 1 }, (_, row) => row),
        added.count - 1,
      )
    )
      tell(
        'its row of totals no longer adds up, so open will take it for data. Correct it or remove it with edit.',
      )
  }
  pieces.push(leadOf(body.length))
  for (let row = bodyEnd; row < grid.count; row++) add(row === total ? rearranged(row) : whole(row), row)
  if (!/[\r\n]$/.test(source))
    pieces.push(
      pieces
        .splice(-2)
        .join('')
        .replace(/[\r\n]+$/, ''),
    )
  return pieces.join('')
}

// How values look to people: tables, lines and text, cut to a length that a screen can take.

import type { Output, Table } from '../protocol/messages'
import { isMarkup, unitsOf, viewOf } from '../values/marks'
import { formatDuration, formatSize, literal, plural, shorten } from '../values/print'
import { columnsOf, fieldOf, isNumeric, isRow, type Row, type Value } from '../values/value'

/** How much of one result is shown. The pipe always has all of it. */
export const MAX_SHOWN = { rows: 500, columns: 50, cell: 300, lines: 5000, characters: 1_000_000 }

const more = (count: number, noun: string): string => `… and ${plural(count, `more ${noun}`)}`

function formatDate(date: Date): string {
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000)
  return local.toISOString().slice(0, 16).replace('T', ' ')
}

function cell(row: Row, name: string): string {
  const value = fieldOf(row, name) ?? null
  const unit = unitsOf(row)?.[name]
  if (value === null) return ''
  if (typeof value === 'number' && unit === 'bytes') return formatSize(value)
  if (typeof value === 'number' && unit === 'seconds') return formatDuration(value)
  if (typeof value === 'string' && unit === 'date' && Date.parse(value)) return formatDate(new Date(value))
  if (Array.isArray(value) && isRow(value[0])) return `[${plural(value.length, 'row')}]`
  const text = typeof value === 'string' ? value : literal(value, MAX_SHOWN.cell)
  return shorten(text, MAX_SHOWN.cell)
    .replace(/\r?\n|\r/g, '↵')
    .replaceAll('\t', ' ')
}

function tableOf(rows: Row[], total: number): Table {
  const all = columnsOf(rows)
  const names = all.slice(0, MAX_SHOWN.columns)
  let room = MAX_SHOWN.characters
  const cells = rows
    .map((row) => names.map((name) => cell(row, name)))
    .filter((texts) => {
      room -= texts.join().length
      return room > 0
    })
  const left = [
    total > cells.length && more(total - cells.length, 'row'),
    all.length > names.length && more(all.length - names.length, 'column'),
  ]
  return {
    columns: names.map((name) => ({
      name: shorten(name, MAX_SHOWN.cell),
      numeric: rows.every((row) => isNumeric(fieldOf(row, name) ?? 0)),
    })),
    rows: cells,
    more: left.filter(Boolean).join(' ') || undefined,
  }
}

function recordTable(row: Row): Table {
  const names = Object.keys(row)
  const left = names.length - MAX_SHOWN.rows
  const rows = names.slice(0, MAX_SHOWN.rows).map((name) => [shorten(name, MAX_SHOWN.cell), cell(row, name)])
  return { columns: [], rows, more: left > 0 ? more(left, 'field') : undefined }
}

function startOf(text: string): string {
  if (text.length <= MAX_SHOWN.lines) return text
  const shown = text.slice(0, MAX_SHOWN.characters).split('\n', MAX_SHOWN.lines).join('\n')
  const left = text.length - shown.length
  return left <= 1 ? text : `${shown.toWellFormed()}\n${more(left, 'character')}`
}

/** The first items of a list, where `total` is how many there were. */
export function viewList(items: Value[], total = items.length): Output {
  if (total === 0) return '(empty)'
  const rows = items.slice(0, MAX_SHOWN.rows)
  if (rows.every(isRow) && columnsOf(rows).length > 0) return { table: tableOf(rows, total) }

  const lines: string[] = []
  let room = MAX_SHOWN.characters
  for (const item of items.slice(0, MAX_SHOWN.lines)) {
    if (room <= 0) break
    lines.push(shorten(typeof item === 'string' ? item : literal(item, room), room))
    room -= lines.at(-1)!.length + 1
  }
  return [...lines, ...(total > lines.length ? [more(total - lines.length, 'item')] : [])].join('\n')
}

export function view(value: Value): Output {
  if (value === null || isMarkup(value)) return value as Output
  const data = value as Value
  if (typeof data === 'string') return startOf(data)
  if (Array.isArray(data)) return viewOf(data) ?? viewList(data)
  return isRow(data) && Object.keys(data).length > 0 ? { table: recordTable(data) } : literal(data)
}

function tableText({ columns, rows, more: left }: Table): string {
  const lines = columns.length ? [columns.map(({ name }) => name), ...rows] : rows
  const widths = lines[0]!.map((_, i) => Math.max(...lines.map((line) => Bun.stringWidth(line[i]!))))
  const pad = (text: string, i: number): string => {
    const gap = ' '.repeat(widths[i]! - Bun.stringWidth(text))
    return columns[i]?.numeric ? gap + text : text + gap
  }
  return [...lines.map((line) => line.map(pad).join('  ').trimEnd()), ...(left ? [left] : [])].join('\n')
}

/** Output for a terminal that has no page. */
export function outputText(output: Output): string {
  if (output === null || typeof output === 'string') return output ?? ''
  if ('table' in output) return tableText(output.table)
  if ('game' in output) return `${output.game} is a game: run it in the browser's terminal`
  if ('browser' in output) return `${output.browser} runs in the browser's terminal`
  return output.text ?? output.html ?? ''
}

// Turns a command's output (text, tables, markup and errors) into DOM elements.

import type { Output, Report, Table } from '../../../shared/protocol/messages'
import { type Pen, renderText } from './ansi'
import { h } from './dom'
import { prepareLinks } from './links'
import { fileLinkIn, shortenPlaces, whereLink } from './places'

/** Long text is cut into blocks, so that the browser lays out only those on the screen. */
const BLOCK_LINES = 100

/** An element and its weight: its rough cost in memory and layout, counted in lines of text. */
export type Block = { element: HTMLElement; weight: number }

export const weightOf = (lines: number, characters: number): number => lines + Math.floor(characters / 200)

export function textBlocks(text: string, pen: Pen = {}, kind = 'text'): Block[] {
  const lines = text.split(/\r\n|\n|\r/)
  return Array.from({ length: Math.ceil(lines.length / BLOCK_LINES) }, (_, i) => {
    const part = lines.slice(i * BLOCK_LINES, (i + 1) * BLOCK_LINES)
    const joined = part.join('\n')
    const element = h('div', { class: kind }, renderText(joined, pen))
    if (part.length > 20)
      element.style.cssText = `content-visibility:auto;contain-intrinsic-height:auto ${part.length}lh`
    return { element, weight: weightOf(part.length, joined.length) }
  })
}

/** The table can take the focus, so that a keyboard can scroll a wide one. */
function tableBlock({ columns, rows, more }: Table): Block {
  const kind = (i: number): string | undefined => (columns[i]?.numeric ? 'number' : undefined)
  const names = columns.map(({ name }) => name)
  const cell = (text: string, i: number, row: string[]): HTMLElement =>
    columns.length === 0 && i === 0
      ? h('th', { scope: 'row' }, text)
      : h(
          'td',
          { class: kind(i) ?? (text.length > 24 ? 'long' : undefined) },
          fileLinkIn(row, i, names) ?? renderText(text),
        )
  const head =
    columns.length > 0 &&
    h(
      'thead',
      {},
      h('tr', {}, ...columns.map(({ name }, i) => h('th', { scope: 'col', class: kind(i) }, name))),
    )
  const table = h('table', {}, head, h('tbody', {}, ...rows.map((row) => h('tr', {}, ...row.map(cell)))))
  return {
    element: h('div', { class: 'table', tabindex: '0' }, table, more && h('div', { class: 'dim' }, more)),
    weight: weightOf(rows.length * 2, rows.join().length),
  }
}

export function outputBlocks(output: Output, pen?: Pen): Block[] {
  if (output === null) return []
  if (typeof output !== 'object') return textBlocks(String(output).replace(/\r?\n$/, ''), pen)
  if ('table' in output) return [tableBlock(output.table)]
  if ('game' in output || 'browser' in output) return []
  if (output.html === undefined) return outputBlocks(output.text ?? null, pen)
  // Only what a command's own code returned as markup arrives in this form.
  const element = h('div', { class: 'markup' })
  element.innerHTML = output.html
  prepareLinks(element)
  return [{ element, weight: weightOf(1, output.html.length / 4) }]
}

export function errorBlock({ message, hint, excerpt }: Report): Block {
  // The carets are drawn under the culprit itself, so they stay right however wide its letters are.
  const source =
    excerpt &&
    h('div', { class: 'excerpt' }, excerpt.before, h('mark', {}, excerpt.culprit || ' '), excerpt.after)
  const element = h(
    'div',
    { class: 'text' },
    h('div', { class: 'error' }, renderText(shortenPlaces(`?${message}`))),
    excerpt?.where && h('div', { class: 'dim' }, whereLink(excerpt.where)),
    source,
    hint && h('div', { class: 'hint' }, renderText(shortenPlaces(hint))),
  )
  return { element, weight: weightOf(4, message.length + (hint?.length ?? 0)) }
}

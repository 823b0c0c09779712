// Renders text: ANSI colours become styles, and URLs and places in files become links. Other escape codes
// are dropped, and nothing is parsed as HTML.

import { h, link } from './dom'
import { withPlaceLinks } from './places'

const ESCAPES = new RegExp(
  [
    String.raw`\x1b\[([\d;:]*)m`, // colours
    String.raw`\x1b\[[0-?]*[ -/]*[@-~]`, // cursor movement
    String.raw`\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)`, // titles and links
    String.raw`\x1b[()]?[0-~]?|[\0-\x08\x0b-\x1a\x1c-\x1f]`, // all other controls
  ].join('|'),
  'g',
)
const ADDRESS = /\bhttps?:\/\/[^\s<>"'`]*[^\s<>"'`.,;:!?)\]}]/g

/** The eight ANSI colours, in shades light enough to read on the blue background. */
const COLOURS = ['dim', 'light-red', 'light-green', 'yellow', 'sky', 'pink', 'cyan', 'white'].map(
  (name) => `var(--${name})`,
)

/** The text style that the ANSI codes so far have set. */
export type Pen = {
  color?: string
  background?: string
  bold?: boolean
  dim?: boolean
  italic?: boolean
  underline?: boolean
  inverse?: boolean
}

const SWITCHES: Record<number, Pen> = {
  1: { bold: true },
  2: { dim: true },
  3: { italic: true },
  4: { underline: true },
  7: { inverse: true },
  22: { bold: false, dim: false },
  23: { italic: false },
  24: { underline: false },
  27: { inverse: false },
  39: { color: undefined },
  49: { background: undefined },
}

/** Reads a 256-colour or RGB value, whose numbers follow code 38 or 48, and removes them from `codes`. */
function extendedColour(codes: number[]): string {
  if (codes.shift() === 2) return `rgb(${codes.splice(0, 3).join(' ')})`
  const index = codes.shift() ?? 0
  if (index < 16) return COLOURS[index % 8]!
  const levels =
    index >= 232
      ? Array(3).fill(8 + (index - 232) * 10)
      : [36, 6, 1].map((step) => [0, 95, 135, 175, 215, 255][Math.floor((index - 16) / step) % 6])
  return `rgb(${levels.join(' ')})`
}

function restyle(pen: Pen, parameters: string): void {
  const codes = parameters.replace('::', ':').split(/[;:]/).map(Number)
  for (let code = codes.shift(); code !== undefined; code = codes.shift()) {
    const isColour = (code >= 30 && code <= 48) || (code >= 90 && code <= 107)
    if (code === 0) for (const key of Object.keys(pen)) delete pen[key as keyof Pen]
    else if (SWITCHES[code]) Object.assign(pen, SWITCHES[code])
    else if (isColour)
      pen[[4, 10].includes(Math.floor(code / 10)) ? 'background' : 'color'] =
        code % 10 === 8 ? extendedColour(codes) : COLOURS[code % 10]
  }
}

function withLinks(text: string): (Node | string)[] {
  const addresses = text.match(ADDRESS) ?? []
  return text
    .split(ADDRESS)
    .flatMap((plain, i) => [...withPlaceLinks(plain), ...(addresses[i] ? [link(addresses[i])] : [])])
}

function styled(text: string, pen: Pen): (Node | string)[] {
  if (!text || !Object.values(pen).some(Boolean)) return withLinks(text)
  const span = h('span')
  const ink = pen.color ?? (pen.bold ? 'var(--white)' : pen.dim ? 'var(--dim)' : '')
  span.style.color = pen.inverse || (pen.background && !pen.color) ? 'var(--paper)' : ink
  span.style.backgroundColor = pen.inverse ? ink || 'var(--ink)' : (pen.background ?? '')
  span.style.fontStyle = pen.italic ? 'italic' : ''
  span.style.textDecoration = pen.underline ? 'underline' : ''
  for (const piece of withLinks(text)) span.append(piece)
  return [span]
}

/** `pen` carries the colours from one piece of a stream to the next. */
export function renderText(text: string, pen: Pen = {}): DocumentFragment {
  const fragment = document.createDocumentFragment()
  const add = (plain: string): void => {
    for (const node of styled(plain, pen)) if (node) fragment.append(node)
  }
  let at = 0
  for (const found of text.matchAll(ESCAPES)) {
    add(text.slice(at, found.index))
    if (found[1] !== undefined) restyle(pen, found[1])
    at = found.index + found[0].length
  }
  add(text.slice(at))
  return fragment
}

// Paints a sprite's pixels, or a map's tiles.

import { PALETTE } from '../../../../../../shared/games/palette'
import { button, h } from '../../../dom'
import type { Art } from './art'
import { Board, fitsBoard, MAX_BOARD } from './board'
import { type Cell, filled, mirrored, painted, resized, widthOf } from './grid-edits'
import { type Grid, readGrid, writeGrid } from './grid-text'

const SPRITE_INKS = [...'.0123456789abcdef']
const EMPTY = ['#26205c', '#332c74']

const isBlank = (ink: string): boolean => ink === '.' || ink === ' '

function imageOf(picture: Grid): HTMLCanvasElement {
  const image = h('canvas', { width: String(widthOf(picture)), height: String(picture.length) })
  const canvas = image.getContext('2d')!
  for (const [y, row] of picture.entries()) {
    for (const [x, digit] of row.entries()) {
      canvas.fillStyle = PALETTE[Number.parseInt(digit, 16)] ?? 'transparent'
      canvas.fillRect(x, y, 1, 1)
    }
  }
  return image
}

export class Painter {
  readonly board = new Board({
    press: (cell) => {
      this.grid = (this.isFilling ? filled : painted)(this.grid, cell, this.ink, this.blank)
      this.draw()
    },
    drag: (cell) => {
      if (!this.isFilling) this.grid = painted(this.grid, cell, this.ink, this.blank)
    },
    release: () => this.commit(this.grid),
    type: (character, cell) => {
      const ink = this.art.kind === 'sprite' ? character.toLowerCase() : character
      if (this.art.kind === 'sprite' && !SPRITE_INKS.includes(ink)) return
      this.ink = ink
      this.commit((this.isFilling ? filled : painted)(this.grid, cell, ink, this.blank))
    },
  })
  private readonly inks = h('div', { class: 'inks', role: 'group', 'aria-label': 'Palette' })
  private readonly fill: HTMLButtonElement = button('Fill', () => {
    this.isFilling = !this.isFilling
    this.fill.ariaPressed = String(this.isFilling)
  })
  readonly tools = [
    this.fill,
    button('Flip ↔', () => this.commit(mirrored(this.grid, this.blank)), 'Flip left to right'),
    button('Flip ↕', () => this.commit(this.grid.toReversed()), 'Flip top to bottom'),
    button('W+', () => this.grow(1, 0), 'Add a column'),
    button('W−', () => this.grow(-1, 0), 'Remove the last column'),
    button('H+', () => this.grow(0, 1), 'Add a row'),
    button('H−', () => this.grow(0, -1), 'Remove the last row'),
  ]
  readonly footer = this.inks
  private art!: Art
  private grid: Grid = []
  private images = new Map<string, HTMLCanvasElement>()
  private ink = ''
  private blank = '.'
  private isFilling = false

  constructor(private readonly write: (raw: string) => void) {}

  /** Gives the reason if the text cannot be painted. */
  show(art: Art): string | undefined {
    const grid = readGrid(art.raw)
    if (!grid) return 'This text has an escape, such as \\u or \\t, that the painter cannot keep.'
    if (!fitsBoard(widthOf(grid), grid.length))
      return `The painter takes up to ${MAX_BOARD.side} cells a side, and ${MAX_BOARD.cells} in all.`
    const isSprite = art.kind === 'sprite'
    const cells = grid.flat()
    this.blank = !isSprite && cells.includes(' ') && !cells.includes('.') ? ' ' : '.'
    const inks = isSprite ? SPRITE_INKS : [...new Set([this.blank, ...art.tiles.keys(), ...cells])]
    if (art.kind !== this.art?.kind || !inks.includes(this.ink)) this.ink = isSprite ? '1' : (inks[1] ?? '#')
    this.art = art
    this.grid = grid
    this.images = new Map(
      [...art.tiles].flatMap(([tile, picture]) => (picture ? [[tile, imageOf(picture)]] : [])),
    )
    this.board.canvas.ariaLabel = `${isSprite ? 'Sprite' : 'Map'}. Arrows move, and Space or a character paints.`
    this.offer(inks)
    this.draw()
    return undefined
  }

  private offer(inks: string[]): void {
    const swatches = inks.map((ink) => {
      const image = h('canvas', { width: '32', height: '32' })
      const canvas = Object.assign(image.getContext('2d')!, {
        textAlign: 'center',
        textBaseline: 'middle',
        imageSmoothingEnabled: false,
      })
      this.drawInk(canvas, ink, 32, 0)
      const choose = (): void => {
        this.ink = ink
        for (const other of swatches) other.ariaPressed = String(other === swatch)
      }
      const name = isBlank(ink)
        ? `Empty (${ink})`
        : `${this.art.kind === 'sprite' ? 'Colour' : 'Tile'} ${ink}`
      const swatch: HTMLElement = h(
        'button',
        {
          type: 'button',
          title: name,
          'aria-label': name,
          'aria-pressed': String(ink === this.ink),
          onclick: choose,
        },
        image,
      )
      return swatch
    })
    this.inks.replaceChildren(...swatches)
  }

  private drawInk(canvas: CanvasRenderingContext2D, ink: string, side: number, shade: number): void {
    const image = this.images.get(ink)
    // A tile with no picture gets a colour from its character.
    const tint = `hsl(${(ink.codePointAt(0)! * 47) % 360} 45% 35%)`
    const color = this.art.kind === 'sprite' ? PALETTE[Number.parseInt(ink, 16)] : undefined
    canvas.fillStyle = color ?? (image || isBlank(ink) ? EMPTY[shade]! : tint)
    canvas.fillRect(0, 0, side, side)
    if (image) canvas.drawImage(image, 0, 0, side, side)
    if (image || color || isBlank(ink)) return
    canvas.fillStyle = 'white'
    canvas.font = `${Math.round(side * 0.75)}px monospace`
    canvas.fillText(ink, side / 2, side / 2 + 1)
  }

  private draw(): void {
    const [columns, rows] = [widthOf(this.grid), this.grid.length]
    const at = ({ x, y }: Cell): string => this.grid[y]?.[x] ?? this.blank
    this.board.show({
      columns,
      rows,
      draw: (canvas, cell, side) => this.drawInk(canvas, at(cell), side, (cell.x + cell.y) % 2),
      describe: (cell) => `${columns}×${rows}, at ${cell.x},${cell.y}: ${at(cell)}`,
    })
  }

  private grow(columns: number, rows: number): void {
    const [width, height] = [widthOf(this.grid) + columns, this.grid.length + rows]
    // A row of spaces at the end would not count.
    if (fitsBoard(width, height)) this.commit(resized(this.grid, width, height, rows > 0 ? '.' : this.blank))
  }

  private commit(grid: Grid): void {
    const raw = writeGrid(this.art.raw, this.art.quote, grid)
    if (raw !== undefined && raw !== this.art.raw) return this.write(raw)
    this.show(this.art)
    if (raw === undefined)
      this.board.status.textContent = 'An edge of only spaces would be lost. Paint it with dots.'
  }
}

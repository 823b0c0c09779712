// A grid of cells on a canvas, worked by mouse, touch or keyboard.

import { button, h } from '../../../dom'
import type { Cell } from './grid-edits'

/** Keeps the canvas within what a phone's browser can make. */
export const MAX_BOARD = { side: 1000, cells: 40_000 }
/** A cell's side in pixels. Below the least, the board scrolls. */
const CELL = { least: 16, most: 44 }
/** A canvas of more pixels than this is not doubled for a fine display. */
const SHARP_PIXELS = 2_000_000

const ARROWS: Record<string, Cell> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
}

export type Picture = {
  columns: number
  rows: number
  /** The cell's top left corner is at 0, 0. */
  draw(canvas: CanvasRenderingContext2D, cell: Cell, side: number): void
  /** What is in a cell, in words. */
  describe(cell: Cell): string
}

type Hands = {
  /** A stroke is a press, any number of drags, and a release. Space or Enter makes one with no drag. */
  press(cell: Cell): void
  drag(cell: Cell): void
  release(): void
  type(character: string, cell: Cell): void
}

export const fitsBoard = (columns: number, rows: number): boolean =>
  Math.max(columns, rows) <= MAX_BOARD.side && columns * rows <= MAX_BOARD.cells

export class Board {
  readonly canvas = h('canvas', { tabindex: '0', role: 'application' })
  readonly element = h('div', { class: 'board' }, this.canvas)
  readonly status = h('span', { role: 'status' })
  /** While it is pressed, a finger scrolls a large board and does not paint. */
  readonly scrollButton: HTMLButtonElement = button('Scroll', () => {
    this.scrollButton.ariaPressed = String(this.canvas.classList.toggle('scrolls'))
  })
  cursor: Cell = { x: 0, y: 0 }
  private picture?: Picture
  private side = CELL.least
  private isPressed = false

  constructor(private readonly hands: Hands) {
    const { canvas } = this
    this.scrollButton.className = 'for-touch'
    canvas.addEventListener('pointerdown', (event) => {
      const scrolls = event.pointerType === 'touch' && canvas.classList.contains('scrolls')
      if (event.button !== 0 || !event.isPrimary || scrolls || !this.picture) return
      canvas.setPointerCapture(event.pointerId)
      canvas.focus({ preventScroll: true })
      this.isPressed = true
      this.cursor = this.cellAt(event)
      hands.press(this.cursor)
    })
    canvas.addEventListener(
      'pointermove',
      (event) => this.isPressed && event.isPrimary && this.dragTo(this.cellAt(event)),
    )
    canvas.addEventListener('lostpointercapture', () => {
      if (!this.isPressed) return
      this.isPressed = false
      hands.release()
    })
    canvas.addEventListener('keydown', (event) => this.onKey(event))
    new ResizeObserver(() => this.draw()).observe(this.element, { box: 'border-box' })
  }

  private within({ x, y }: Cell): Cell {
    const { columns = 1, rows = 1 } = this.picture ?? {}
    return { x: Math.max(0, Math.min(x, columns - 1)), y: Math.max(0, Math.min(y, rows - 1)) }
  }

  private cellAt({ offsetX, offsetY }: PointerEvent): Cell {
    return this.within({ x: Math.floor(offsetX / this.side), y: Math.floor(offsetY / this.side) })
  }

  /** A quick hand skips cells, so those between are visited too. */
  private dragTo(end: Cell): void {
    const { x, y } = this.cursor
    const steps = Math.max(Math.abs(end.x - x), Math.abs(end.y - y))
    for (let i = 1; i <= steps; i++) {
      this.cursor = {
        x: Math.round(x + ((end.x - x) * i) / steps),
        y: Math.round(y + ((end.y - y) * i) / steps),
      }
      this.hands.drag(this.cursor)
    }
    if (steps > 0) this.draw()
  }

  private onKey(event: KeyboardEvent): void {
    const { key } = event
    if (event.metaKey || (event.ctrlKey && !event.altKey) || !this.picture || this.isPressed) return
    const step = ARROWS[key]
    if (step) this.moveTo({ x: this.cursor.x + step.x, y: this.cursor.y + step.y })
    else if (key === ' ' || key === 'Enter') {
      this.hands.press(this.cursor)
      this.hands.release()
    } else if ([...key].length === 1) this.hands.type(key, this.cursor)
    else return
    event.preventDefault()
  }

  moveTo(cell: Cell): void {
    this.cursor = cell
    this.draw()
    const { element, side, cursor } = this
    const inView = (scroll: number, at: number, room: number): number =>
      Math.max(Math.min(scroll, (at - 1) * side), (at + 2) * side - room)
    element.scrollLeft = inView(element.scrollLeft, cursor.x, element.clientWidth)
    element.scrollTop = inView(element.scrollTop, cursor.y, element.clientHeight)
  }

  /** With no picture, the board is hidden. */
  show(picture: Picture | undefined): void {
    this.picture = picture
    this.canvas.hidden = !picture
    this.draw()
  }

  private draw(): void {
    const { canvas, element, picture } = this
    if (!picture) return
    const { columns, rows } = picture
    const fit = Math.floor(Math.min((element.offsetWidth - 8) / columns, (element.offsetHeight - 8) / rows))
    if (!this.isPressed) this.side = Math.max(CELL.least, Math.min(fit, CELL.most))
    const { side } = this
    const sharpness = columns * rows * side * side < SHARP_PIXELS && devicePixelRatio > 1 ? 2 : 1
    canvas.width = columns * side * sharpness
    canvas.height = rows * side * sharpness
    canvas.style.cssText = `width:${columns * side}px;height:${rows * side}px`
    const context = canvas.getContext('2d')!
    context.imageSmoothingEnabled = false
    context.textAlign = 'center'
    context.textBaseline = 'middle'
    const goTo = ({ x, y }: Cell): void =>
      context.setTransform(sharpness, 0, 0, sharpness, x * side * sharpness, y * side * sharpness)
    for (let i = 0; i < columns * rows; i++) {
      const cell = { x: i % columns, y: Math.floor(i / columns) }
      goTo(cell)
      picture.draw(context, cell, side - 1)
    }
    this.cursor = this.within(this.cursor)
    goTo(this.cursor)
    for (const [inset, color] of ['#000', '#fff'].entries()) {
      context.strokeStyle = color
      context.strokeRect(inset + 0.5, inset + 0.5, side - 2 - 2 * inset, side - 2 - 2 * inset)
    }
    this.status.textContent = picture.describe(this.cursor)
  }
}

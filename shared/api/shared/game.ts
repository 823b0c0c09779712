// What games are written with. docs/games.md is the tour.

import { gameHost, type Voice } from '../../games/host'
import { PALETTE } from '../../games/palette'

export type { Voice }

/** Any CSS colour, or an index into the C64's palette. */
export type Color = string | number
export type Point = readonly [x: number, y: number] | { x: number; y: number }
export type Sprite = { image: CanvasImageSource; width: number; height: number }

/** Keys have `KeyboardEvent.key` names, and gamepads and the on-screen pad give the same ones. */
export type InputState = {
  pressed: Set<string>
  prevPressed: Set<string>
  justPressed: Set<string>
  justReleased: Set<string>
  pointer: { x: number; y: number; down: boolean; justPressed: boolean }
}

export type GameContext = {
  readonly width: number
  readonly height: number
  clear(color?: Color): void
  text(message: string, x: number, y: number, color?: Color, size?: number): void
  centerText(message: string, color?: Color, size?: number): void
  line(x0: number, y0: number, x1: number, y1: number, color?: Color): void
  rect(x0: number, y0: number, x1: number, y1: number, color?: Color): void
  rectfill(x0: number, y0: number, x1: number, y1: number, color?: Color): void
  oval(x0: number, y0: number, x1: number, y1: number, color?: Color): void
  ovalfill(x0: number, y0: number, x1: number, y1: number, color?: Color): void
  circ(x: number, y: number, radius: number, color?: Color): void
  circfill(x: number, y: number, radius: number, color?: Color): void
  rrect(x: number, y: number, width: number, height: number, radius: number, color?: Color): void
  rrectfill(x: number, y: number, width: number, height: number, radius: number, color?: Color): void
  trianglefill(x0: number, y0: number, x1: number, y1: number, x2: number, y2: number, color?: Color): void
  polygonfill(points: readonly Point[], color?: Color): void
  sprite(
    sprite: Sprite,
    x: number,
    y: number,
    options?: { flipX?: boolean; flipY?: boolean; scale?: number },
  ): void
  map(map: TileMap, x?: number, y?: number): void
  /** Makes this point the screen's top left corner, until the end of the frame. */
  camera(x?: number, y?: number): void
}

function rowsOf(text: string): string[] {
  const rows = text.replace(/^\s*\n|\s+$/g, '').split(/\r?\n/)
  const indent = Math.min(...rows.filter((row) => row.trim()).map((row) => row.search(/\S/)))
  return rows.map((row) => row.slice(indent))
}

function paint(
  width: number,
  height: number,
  draw: (canvas: OffscreenCanvasRenderingContext2D) => void,
): Sprite {
  const surface = new OffscreenCanvas(Math.max(1, width), Math.max(1, height))
  const canvas = surface.getContext('2d')!
  canvas.imageSmoothingEnabled = false
  draw(canvas)
  return { image: surface.transferToImageBitmap(), width, height }
}

/** A sprite drawn as text: each hex digit is a palette colour, and a dot is see-through. */
export function sprite(text: string, scale = 1): Sprite {
  const rows = rowsOf(text)
  return paint(Math.max(...rows.map((row) => row.length)) * scale, rows.length * scale, (canvas) => {
    for (const [y, row] of rows.entries()) {
      for (const { 0: digit, index: x } of row.matchAll(/[^. ]/g)) {
        const color = PALETTE[Number.parseInt(digit, 16)]
        if (!color) throw new Error(`A sprite is drawn with 0-9, a-f and dots, and this one has "${digit}"`)
        canvas.fillStyle = color
        canvas.fillRect(x * scale, y * scale, scale, scale)
      }
    }
  })
}

/** The sprites in an imported picture, cut into cells row by row. With no size, the whole picture is the one sprite. */
export async function loadSprites(
  url: string,
  cut: { width?: number; height?: number; scale?: number } = {},
): Promise<Sprite[]> {
  const sheet = await createImageBitmap(await (await fetch(url)).blob())
  const { width = sheet.width, height = sheet.height, scale = 1 } = cut
  const columns = Math.floor(sheet.width / width)
  return Array.from({ length: columns * Math.floor(sheet.height / height) }, (_, i) =>
    paint(width * scale, height * scale, (canvas) =>
      canvas.drawImage(
        sheet,
        (i % columns) * width,
        Math.floor(i / columns) * height,
        width,
        height,
        0,
        0,
        width * scale,
        height * scale,
      ),
    ),
  )
}

/** A level drawn as text, with a sprite for each visible character. */
export class TileMap {
  /** The map's size in pixels. `size` is one tile's. */
  readonly width: number
  readonly height: number
  private readonly rows: string[][]

  constructor(
    text: string,
    readonly sprites: Record<string, Sprite>,
    readonly size: number = Object.values(sprites)[0]?.width ?? 16,
  ) {
    this.rows = rowsOf(text).map((row) => [...row])
    this.width = Math.max(...this.rows.map((row) => row.length)) * size
    this.height = this.rows.length * size
  }

  /** The character at a column and row, or '' outside the map. */
  get(column: number, row: number): string {
    return this.rows[row]?.[column] ?? ''
  }

  set(column: number, row: number, tile: string): void {
    if (this.rows[row] && column >= 0) this.rows[row][column] = tile
  }

  /** The tile under a point. */
  at(x: number, y: number): string {
    return this.get(Math.floor(x / this.size), Math.floor(y / this.size))
  }

  find(tile: string): { column: number; row: number }[] {
    return this.rows.flatMap((tiles, row) =>
      tiles.flatMap((found, column) => (found === tile ? { column, row } : [])),
    )
  }
}

export const sound = (notes: string, options: Omit<Voice, 'notes'> = {}): void =>
  gameHost().sound({ notes, ...options })

/** Plays these voices together, in a loop. With none, stops the music. */
export const music = (...voices: Voice[]): void => gameHost().music(voices)

/** What this game saved under the key, on any device. */
export const load = <T>(key: string, fallback: T): T => (gameHost().load(key) as T | undefined) ?? fallback

/** Stores a value on the Pi. It must be one that JSON can hold. */
export const save = (key: string, value: unknown): void => gameHost().save(key, value)

// What games are written with. docs/games.md is the tour.

import { gameHost, type Voice } from '../../games/host'
import { PALETTE } from '../../games/palette'
import type { Sprite } from '../../games/types'

export type { Color, GameContext, InputState, Point } from '../../games/types'
export type { Sprite, Voice }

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

/** What this game saved under the key. */
export const load = <T>(key: string, fallback: T): T => (gameHost().load(key) as T | undefined) ?? fallback

/** Stores a value: on the Pi, or at the game's address on the player's device. It must be one that JSON can hold. */
export const save = (key: string, value: unknown): void => gameHost().save(key, value)

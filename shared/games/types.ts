// What a game and its player give each other.

/** In pixels. */
export const GAME_SCREEN = { width: 960, height: 540 }

/** Any CSS colour, or an index into the C64's palette. */
export type Color = string | number
export type Point = readonly [x: number, y: number] | { x: number; y: number }
export type Sprite = { image: CanvasImageSource; width: number; height: number }

/** What drawing needs of a `TileMap`. */
export type Tiles = {
  size: number
  sprites: Record<string, Sprite>
  get(column: number, row: number): string
}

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
  map(map: Tiles, x?: number, y?: number): void
  /** Makes this point the screen's top left corner, until the end of the frame. */
  camera(x?: number, y?: number): void
}

/** What a game's file exports. */
export type Game = {
  init?(): unknown
  update?(delta: number, input: InputState): void
  draw?(game: GameContext): void
}

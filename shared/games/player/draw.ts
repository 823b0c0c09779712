// The drawing calls, on a canvas.

import { PALETTE } from '../palette'
import { type Color, GAME_SCREEN, type GameContext } from '../types'

const TEXT_SIZE = 16

const cssOf = (color: Color): string => (typeof color === 'number' ? PALETTE[Math.floor(color) & 15]! : color)

type Box = [left: number, top: number, width: number, height: number]

/** From two corners, in either order and both included. */
function boxOf(x0: number, y0: number, x1: number, y1: number): Box {
  const [left, top] = [Math.round(Math.min(x0, x1)), Math.round(Math.min(y0, y1))]
  return [left, top, Math.round(Math.max(x0, x1)) - left + 1, Math.round(Math.max(y0, y1)) - top + 1]
}

export function createContext(canvas: CanvasRenderingContext2D): GameContext {
  const { width, height } = GAME_SCREEN
  let [cameraX, cameraY] = [0, 0]
  canvas.imageSmoothingEnabled = false
  canvas.textBaseline = 'top'
  canvas.lineCap = 'square'

  function fill(color: Color = 1, trace: () => void): void {
    canvas.fillStyle = cssOf(color)
    canvas.beginPath()
    trace()
    canvas.fill()
  }
  function stroke(color: Color = 1, trace: () => void): void {
    canvas.strokeStyle = cssOf(color)
    canvas.beginPath()
    trace()
    canvas.stroke()
  }
  /** A stroke round no area paints nothing, or stops short. So a shape that is one pixel thin is filled. */
  function outline(color: Color | undefined, box: Box, trace: () => void): void {
    if (box[2] === 1 || box[3] === 1) fill(color, () => canvas.rect(...box))
    else stroke(color, trace)
  }
  // A stroke is centred on its path, so outlines are inset by half a pixel to stay sharp.
  const ellipse = ([x, y, w, h]: number[], inset: number): void =>
    canvas.ellipse(x! + w! / 2, y! + h! / 2, w! / 2 - inset, h! / 2 - inset, 0, 0, 2 * Math.PI)
  const circle = (x: number, y: number, radius: number): void =>
    canvas.arc(x + 0.5, y + 0.5, Math.max(0, radius), 0, 2 * Math.PI)

  function write(
    message: unknown,
    x: number,
    y: number,
    color: Color = 1,
    size = TEXT_SIZE,
    align: CanvasTextAlign = 'left',
  ): void {
    canvas.font = `${size}px "C64 Pro Mono", "Sixtyfour Solid", monospace`
    canvas.fillStyle = cssOf(color)
    canvas.textAlign = align
    for (const [i, line] of String(message).split('\n').entries())
      canvas.fillText(line, Math.round(x), Math.round(y + i * size * 1.5))
  }

  const game: GameContext = {
    width,
    height,
    camera(x = 0, y = 0) {
      cameraX = Math.round(x)
      cameraY = Math.round(y)
      canvas.setTransform(1, 0, 0, 1, -cameraX, -cameraY)
    },
    clear(color = 0) {
      canvas.fillStyle = cssOf(color)
      canvas.fillRect(cameraX, cameraY, width, height)
    },
    text: (message, x, y, color, size) => write(message, x, y, color, size),
    centerText(message, color, size = TEXT_SIZE) {
      const tall = (String(message).split('\n').length * 1.5 - 0.5) * size
      write(message, cameraX + width / 2, cameraY + (height - tall) / 2, color, size, 'center')
    },
    line: (x0, y0, x1, y1, color) =>
      outline(color, boxOf(x0, y0, x1, y1), () => {
        canvas.moveTo(Math.round(x0) + 0.5, Math.round(y0) + 0.5)
        canvas.lineTo(Math.round(x1) + 0.5, Math.round(y1) + 0.5)
      }),
    rect(x0, y0, x1, y1, color) {
      const [x, y, w, h] = boxOf(x0, y0, x1, y1)
      outline(color, [x, y, w, h], () => canvas.rect(x + 0.5, y + 0.5, w - 1, h - 1))
    },
    rectfill(x0, y0, x1, y1, color = 1) {
      canvas.fillStyle = cssOf(color)
      canvas.fillRect(...boxOf(x0, y0, x1, y1))
    },
    oval(x0, y0, x1, y1, color) {
      const box = boxOf(x0, y0, x1, y1)
      outline(color, box, () => ellipse(box, 0.5))
    },
    ovalfill: (x0, y0, x1, y1, color) => fill(color, () => ellipse(boxOf(x0, y0, x1, y1), 0)),
    circ: (x, y, radius, color) =>
      radius === 0 ? game.rectfill(x, y, x, y, color) : stroke(color, () => circle(x, y, radius)),
    circfill: (x, y, radius, color) => fill(color, () => circle(x, y, radius + 0.5)),
    rrect: (x, y, w, h, radius, color) =>
      outline(color, [x, y, w, h], () =>
        canvas.roundRect(x + 0.5, y + 0.5, w - 1, h - 1, Math.max(0, radius)),
      ),
    rrectfill: (x, y, w, h, radius, color) =>
      fill(color, () => canvas.roundRect(x, y, w, h, Math.max(0, radius))),
    trianglefill: (x0, y0, x1, y1, x2, y2, color) =>
      game.polygonfill(
        [
          [x0, y0],
          [x1, y1],
          [x2, y2],
        ],
        color,
      ),
    polygonfill: (points, color) =>
      fill(color, () => {
        for (const point of points)
          'x' in point ? canvas.lineTo(point.x, point.y) : canvas.lineTo(point[0], point[1])
      }),
    sprite({ image, width: w, height: h }, x, y, options) {
      const [left, top] = [Math.round(x), Math.round(y)]
      if (!options) return canvas.drawImage(image, left, top)
      const { flipX, flipY, scale = 1 } = options
      canvas.setTransform(
        flipX ? -scale : scale,
        0,
        0,
        flipY ? -scale : scale,
        left - cameraX + (flipX ? w * scale : 0),
        top - cameraY + (flipY ? h * scale : 0),
      )
      canvas.drawImage(image, 0, 0)
      canvas.setTransform(1, 0, 0, 1, -cameraX, -cameraY)
    },
    map(tiles, x = 0, y = 0) {
      const { size } = tiles
      if (!(size > 0)) return
      // Only what the camera sees.
      for (let row = Math.floor((cameraY - y) / size); row * size + y < cameraY + height; row++) {
        for (let column = Math.floor((cameraX - x) / size); column * size + x < cameraX + width; column++) {
          const picture = tiles.sprites[tiles.get(column, row)]
          if (picture) game.sprite(picture, x + column * size, y + row * size)
        }
      }
    },
  }
  return game
}

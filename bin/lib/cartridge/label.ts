// Draws the picture on a cartridge: its name, and a screenshot or else a creature generated from the name.

import { encode } from 'fast-png'
import { creatureOf } from '../../../shared/games/creature'
import { PALETTE } from '../../../shared/games/palette'
import { thumbnail } from './screenshot'

/** The label's size in dots, each of which is `ZOOM` pixels wide. */
export const LABEL = { width: 100, height: 114 }
/** Where a screenshot goes. */
const SCREEN = { x: 11, y: 24, width: 78, height: 44 }
const ZOOM = 4
const PER_LINE = 18

const LETTERS = 'abcdefghijklmnopqrstuvwxyz0123456789-'
/** A 3×5 font: five octal digits for each letter, each the bits of one row. */
const SHAPES =
  '25755 65656 34443 65556 74647 74644 34553 55755 72227 11152 55655 44447 57755 65555 25552 65644 25573 65655 34216 72222 55557 55552 55775 55255 55222 71247 75557 26227 61247 61216 55711 74616 34757 71222 75757 75716 00700'.split(
    ' ',
  )

export function drawLabel(name: string, screenshot?: Uint8Array): Uint8Array {
  const [width, height] = [LABEL.width * ZOOM, LABEL.height * ZOOM]
  const pixels = Buffer.alloc(width * height * 4)
  function box(x: number, y: number, w: number, h: number, color: number): void {
    const rgba = Buffer.from(`${PALETTE[color]!.slice(1)}ff`, 'hex')
    for (let row = y * ZOOM; row < (y + h) * ZOOM; row++)
      pixels.fill(rgba, (row * width + x * ZOOM) * 4, (row * width + (x + w) * ZOOM) * 4)
  }
  function write(text: string, y: number, color: number, size = 1): void {
    const left = Math.floor((LABEL.width - (text.length * 4 - 1) * size) / 2)
    for (const [i, letter] of [...text].entries()) {
      for (const [row, dots] of [...(SHAPES[LETTERS.indexOf(letter)] ?? '')].entries()) {
        for (const column of [0, 1, 2])
          if (Number(dots) & (4 >> column))
            box(left + (i * 4 + column) * size, y + row * size, size, size, color)
      }
    }
  }

  box(2, 0, 96, 104, 11)
  box(0, 2, 100, 100, 11)
  box(14, 104, 72, 10, 0)
  for (let x = 17; x < 84; x += 4) box(x, 106, 2, 8, 7)
  for (const y of [3, 6]) box(10, y, 80, 1, 0)
  box(8, 11, 84, 87, 14)
  box(11, 14, 78, 81, 6)
  write('nose pluto', 17, 14)

  if (screenshot) {
    const [w, h] = [SCREEN.width * ZOOM, SCREEN.height * ZOOM]
    const picture = thumbnail(screenshot, w, h)
    for (let row = 0; row < h; row++)
      picture.copy(
        pixels,
        ((SCREEN.y * ZOOM + row) * width + SCREEN.x * ZOOM) * 4,
        row * w * 4,
        (row + 1) * w * 4,
      )
    for (const y of [SCREEN.y - 1, SCREEN.y + SCREEN.height]) box(SCREEN.x, y, SCREEN.width, 1, 14)
  } else {
    for (const [i, color] of [2, 8, 7, 5, 3].entries()) box(11, 40 + i * 3, 78, 2, color)
    box(30, 26, 40, 42, 0)
    for (const { x, y, color } of creatureOf(name)) box(34 + x * 4, 31 + y * 4, 4, 4, color)
  }

  const lines = name.match(new RegExp(`.{1,${PER_LINE}}`, 'g'))!
  if (name.length <= PER_LINE / 2) write(name, 76, 1, 2)
  else for (const [i, line] of lines.entries()) write(line, 82 + (i * 2 - lines.length) * 3, 1)
  return encode({ width, height, data: pixels, channels: 4 })
}

// Makes a screenshot small enough for a cartridge's label.

import { convertIndexedToRgb, type DecodedPng, decode } from 'fast-png'
import { Problem } from '../../../shared/base/problem'
import { LABEL_FILE } from '../../../shared/games/host'

/** The picture is unpacked in memory. This has room for a screenshot of a 4K display. */
const MAX_SIDE = 4096

function read(bytes: Uint8Array): DecodedPng {
  const unusable = (why: string): Problem =>
    new Problem(`${LABEL_FILE} ${why}`, 'Remove it, or press F7 in the game for a new one.')
  const header = Buffer.from(bytes.subarray(0, 24))
  if (header.length < 24 || header.toString('latin1', 12, 16) !== 'IHDR')
    throw unusable('is not a PNG picture')
  if (Math.max(header.readUInt32BE(16), header.readUInt32BE(20)) > MAX_SIDE)
    throw unusable(`is more than ${MAX_SIDE} pixels wide or high`)
  let png: DecodedPng
  try {
    png = decode(bytes)
  } catch {
    throw unusable('is damaged')
  }
  // A picture in full colour may carry a palette too, as a suggestion.
  if (png.palette && png.channels === 1)
    return { ...png, data: convertIndexedToRgb(png), depth: 8, channels: png.palette[0]!.length }
  if (png.depth < 8) throw unusable('is grey with fewer than 8 bits to a pixel, which cannot be read')
  return png
}

/** RGBA pixels of the picture's middle, cut to this shape. Each is the mean of those that it covers, over black. */
export function thumbnail(bytes: Uint8Array, width: number, height: number): Buffer {
  const png = read(bytes)
  const { data, channels } = png
  const [step, full] = [Math.min(png.width / width, png.height / height), 2 ** png.depth - 1]
  const [left, top] = [(png.width - width * step) / 2, (png.height - height * step) / 2]
  const span = (start: number): [number, number] => {
    const from = Math.max(0, Math.floor(start))
    return [from, Math.max(from + 1, Math.floor(start + step))]
  }
  const pixels = Buffer.alloc(width * height * 4, 255)
  for (let i = 0; i < width * height; i++) {
    const [[x0, x1], [y0, y1]] = [span(left + (i % width) * step), span(top + Math.floor(i / width) * step)]
    for (let color = 0; color < 3; color++) {
      let sum = 0
      for (let y = y0; y < y1; y++) {
        for (let x = x0; x < x1; x++) {
          const at = (y * png.width + x) * channels
          const opacity = channels % 2 === 0 ? data[at + channels - 1]! / full : 1
          sum += data[at + (channels < 3 ? 0 : color)]! * opacity
        }
      }
      pixels[i * 4 + color] = Math.round((sum * 255) / full / ((x1 - x0) * (y1 - y0)))
    }
  }
  return pixels
}

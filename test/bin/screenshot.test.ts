import { expect, test } from 'bun:test'
import { encode } from 'fast-png'
import { thumbnail } from '../../bin/lib/cartridge/screenshot'

const dot = (image) => [...thumbnail(encode({ width: 2, height: 2, ...image }), 1, 1)]

test('a label takes any kind of PNG, of any shape', () => {
  expect(dot({ channels: 1, data: Uint8Array.of(0, 200, 0, 200) })).toEqual([100, 100, 100, 255])
  expect(dot({ channels: 2, data: Uint8Array.of(200, 0, 200, 0, 200, 0, 200, 255) })).toEqual([
    50, 50, 50, 255,
  ])
  expect(dot({ channels: 3, depth: 16, data: new Uint16Array(12).fill(65_535) })).toEqual([
    255, 255, 255, 255,
  ])
  expect(dot({ channels: 1, palette: [[9, 8, 7]], data: new Uint8Array(4) })).toEqual([9, 8, 7, 255])
  const wide = encode({ width: 3, height: 1, channels: 1, data: Uint8Array.of(0, 50, 0) })
  expect([...thumbnail(wide, 2, 2)].filter((byte) => byte === 50)).toHaveLength(12)
})

test('a label’s picture has up to 4,096 pixels a side, and a bad one is named', () => {
  const line = (width) => encode({ width, height: 1, channels: 1, data: new Uint8Array(width) })
  expect(thumbnail(line(4096), 1, 1)).toHaveLength(4)
  expect(() => thumbnail(line(4097), 1, 1)).toThrow('cartridge-label.png is more than 4096 pixels')
  expect(() => thumbnail(line(9).subarray(0, 40), 1, 1)).toThrow('is damaged')
  expect(() => thumbnail(Buffer.from('GIF89a'), 1, 1)).toThrow('is not a PNG')
})

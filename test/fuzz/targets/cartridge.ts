// Any picture is refused clearly, or unpacks to just the files that it lists.

import { deepEqual, ok } from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { gzipSync } from 'node:zlib'
import { embed, labelOf, readCartridge, writeCartridge } from '../../../bin/lib/cartridge/cartridge'
import unpack from '../../../bin/unpack'
import { LocalSession } from '../../../services/shrimp/shell/local'
import { attempt } from '../clear'
import { inEmptyHome } from '../home'
import { mutateBytes, mutateText, pick } from '../mutate'

const PATHS = ['index.tsx', 'bin/game.ts', 'pub/a/b.txt', 'label.png', 'package.json']
const words = [
  '/',
  '../',
  './',
  '\\',
  'C:',
  'a/',
  '.git/',
  '.env',
  'node_modules/',
  'bin',
  '\ud800',
  '\udc00',
]
const label = labelOf({ name: 'game', files: [] })

/** A cartridge with any bytes where the compressed ones go, and a checksum that fits them. */
function withPacked(packed) {
  const head = Buffer.from('....noSe\x01')
  head.writeUInt32BE(33 + packed.length)
  const sum = createHash('sha256').update(packed).digest()
  return Buffer.concat([label.subarray(0, -12), head, sum, packed, Buffer.alloc(4), label.subarray(-12)])
}

export function make(random) {
  const changed = (samples) => mutateText(random, { samples, words, longest: pick(random, [480, 200_000]) })
  const paths = Array.from({ length: random(5) }, () => (random(2) ? pick(random, PATHS) : changed(PATHS)))
  if (random(8) === 0) paths.push(...['\ud800', '\udc00'].map((half) => changed(['a']).slice(0, 1) + half))
  const contents = paths.map(() => Buffer.from('x'.repeat(random(9))))
  const files = paths.map((path, i) => ({ path, size: contents[i].length, executable: i === 1 }))
  const index = { name: random(10) ? 'game' : changed(['game']), files }
  const withIndex = (text) => {
    const length = Buffer.alloc(4)
    length.writeUInt32BE(Buffer.byteLength(text))
    return Buffer.concat([length, Buffer.from(text), ...contents])
  }
  const whole = () => embed(label, index, contents)
  return pick(random, [
    whole,
    whole,
    () => mutateBytes(random, whole()),
    () => withPacked(mutateBytes(random, gzipSync(withIndex(JSON.stringify(index))))),
    () => withPacked(gzipSync(mutateBytes(random, withIndex(JSON.stringify(index))))),
    () => withPacked(gzipSync(withIndex(changed([JSON.stringify(index)])))),
  ])()
}

export async function check(png) {
  const { result: cartridge } = await attempt(() => readCartridge(png))
  if (!cartridge) return false
  const contentsOf = ({ files }) => files.map(({ path, bytes }) => [path, bytes])
  deepEqual(contentsOf(readCartridge(writeCartridge(cartridge, label))), contentsOf(cartridge))
  // Checked first, so that a broken guard harms nothing.
  for (const { path } of cartridge.files) ok(resolve('/project', path).startsWith('/project/'), path)
  writeFileSync('input', png)
  await inEmptyHome(() => new LocalSession().within({}, () => unpack('input', 'copy')))
  for (const { path, bytes } of cartridge.files) deepEqual(readFileSync(`home/nose/copy/${path}`), bytes)
  return true
}

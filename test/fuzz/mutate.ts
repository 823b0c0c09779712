// Seeded changes to a valid sample.

import { createHash } from 'node:crypto'

/** Gives `random(n)`, a whole number below n. The same name gives the same numbers. */
export function randomFor(name) {
  let state = createHash('sha256').update(name).digest().readUInt32BE() || 1
  return (below) => {
    state ^= state << 13
    state ^= state >>> 17
    state ^= state << 5
    return (state >>> 0) % below
  }
}

export const pick = (random, choices) => choices[random(choices.length)]

const linesOf = (text) => text.split(/(?<=\n)/)

const ODD = [...'\0\t\r\n "\'\\#%é💎\u2028\ufeff\u0301', '\r\n', '__proto__', 'constructor', '-1', '1e999']

/**
 * A sample with a few edits. One in twenty also has a piece repeated until it is `longest` characters long,
 * which is what shows a quadratic scan or a regex that backtracks.
 */
export function mutateText(random, { samples, words, longest }) {
  let text = pick(random, samples)
  const word = () => pick(random, random(4) ? words : ODD)
  const edit = (most, change) => {
    const from = random(text.length + 1)
    const to = from + random(most + 1)
    text = text.slice(0, from) + change(text.slice(from, to)) + text.slice(to)
  }
  const edits = [
    () => edit(0, word),
    () => edit(3, word),
    () => edit(12, () => ''),
    () => edit(30, (piece) => piece + piece),
  ]
  // These two mostly leave the text valid, so that it gets past the parser.
  const swapLine = () => {
    const lines = linesOf(text)
    text = lines
      .toSpliced(random(lines.length), random(2), pick(random, linesOf(pick(random, samples))))
      .join('')
  }
  const swapLike = () => {
    const kind = pick(random, [/\d+/g, /\b[a-z]+\b/g, /\b[A-Z_]+\b/g, /(?<= )[^\w\s](?= )/g, /\[[^[\]]*\]/g])
    const found = pick(random, [...text.matchAll(kind)])
    const other = pick(random, [...samples, ...words].join(' ').match(kind) ?? [''])
    if (found) text = text.slice(0, found.index) + other + text.slice(found.index + found[0].length)
  }
  const chosen = random(2) ? edits : [swapLine, swapLike, swapLike, swapLike]
  for (let left = 1 + random(1 + random(6)); left > 0; left--) pick(random, chosen)()
  if (random(20) > 0) return text
  const stretch = (piece) => piece.repeat(longest / Math.max(1, piece.length))
  const own = pick(random, linesOf(text))
  if (random(2)) edit(pick(random, [2, 12]), stretch)
  else edit(0, () => stretch(pick(random, [own, word(), word() + word()])) + word())
  return text
}

/** A copy that is cut short, or has a few bytes changed. */
export function mutateBytes(random, bytes) {
  if (random(5) === 0) return bytes.subarray(0, random(bytes.length))
  const copy = Buffer.from(bytes)
  for (let left = 1 + random(4); left > 0; left--)
    copy[random(copy.length)] = pick(random, [0, 0x7f, 0x80, 0xff, 0x30 + random(10), random(256)])
  return copy
}

// A creature generated from a name, for a cartridge's label and a game's icon.

import { createHash } from 'node:crypto'

/** The dots of an 8×8 picture, each with its palette colour. */
export function creatureOf(name: string): { x: number; y: number; color: number }[] {
  const seed = createHash('sha256').update(name).digest()
  const skin = [3, 7, 10, 13][seed[31]! % 4]!
  return [...seed].flatMap((chance, cell) => {
    const [x, y] = [cell % 4, cell >> 2]
    const isEye = x === 2 && y === 2
    if (chance < 110 && x < 3 && !isEye) return []
    return [x, 7 - x].map((column) => ({ x: column, y, color: isEye ? 1 : skin }))
  })
}

// List the games. Type a game's name to play it, and Escape to leave.
// To write one, see: help games.md

import { commands } from '@/commands'
import type { Row, ShapeDetails } from '@/shared/types'
import { summaryOf } from '../shared/commands/help'

export const shape: ShapeDetails = {
  examples: [{ code: 'games | get name', value: ['breakout', 'platformer', 'snake'] }],
}

export default async function (): Promise<Row[]> {
  return Object.values(await commands())
    .filter(({ type }) => type === 'game')
    .map((game) => ({ name: game.name, about: summaryOf(game) }))
}

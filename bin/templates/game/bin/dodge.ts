// Dodge the falling rocks with the arrow keys.

import { type GameContext, type InputState, load, save, sound, sprite } from '@/shared/game'

export const game = true

const SHIP = sprite(
  `
  ...1...
  ..131..
  .11111.
  11.7.11`,
  6,
)

let x: number
let score: number
let rocks: { x: number; y: number }[]

export function init(): void {
  x = 480
  score = 0
  rocks = []
}

export function update(delta: number, input: InputState): void {
  if (input.pressed.has('ArrowLeft')) x = Math.max(20, x - 0.5 * delta)
  if (input.pressed.has('ArrowRight')) x = Math.min(940, x + 0.5 * delta)
  if (Math.random() < 0.1) rocks.push({ x: Math.random() * 960, y: -20 })
  for (const rock of rocks) rock.y += (0.2 + score / 10_000) * delta
  rocks = rocks.filter((rock) => rock.y < 560)
  score++

  if (rocks.some((rock) => Math.hypot(rock.x - x, rock.y - 500) < 30)) {
    sound('C4 G3 C3', { wave: 'noise' })
    save('best', Math.max(score, load('best', 0)))
    init()
  }
}

export function draw(screen: GameContext): void {
  screen.clear(6)
  for (const rock of rocks) screen.circfill(rock.x, rock.y, 16, 10)
  screen.sprite(SHIP, x - 21, 488)
  screen.text(`SCORE ${score}  BEST ${load('best', 0)}`, 20, 20, 7)
}

// Eat the apples, and mind your tail. Arrow keys steer.

import { type GameContext, type InputState, load, save, sound, sprite } from '@/shared/game'
import { drawCard, drawScores, isStart } from './lib/games/arcade'

export const game = true

type Cell = { x: number; y: number }

const [SIZE, COLUMNS, ROWS, TOP] = [30, 30, 15, 60]
const TURNS: Record<string, Cell> = {
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
}
const APPLE = sprite(
  `
  .....55...
  ....95....
  .2229222..
  22a222222.
  2a1222222.
  2a2222222.
  222222222.
  222222222.
  .2222222..
  ..22.22...`,
  3,
)

let snake: Cell[]
let heading: Cell
let turns: Cell[]
let apple: Cell | undefined
let waited: number
let phase: 'ready' | 'playing' | 'over'

const score = (): number => (snake.length - 4) * 10
const isSnake = ({ x, y }: Cell, body = snake): boolean => body.some((part) => part.x === x && part.y === y)

function freeCell(): Cell | undefined {
  const free = Array.from({ length: COLUMNS * ROWS }, (_, i) => ({
    x: i % COLUMNS,
    y: Math.floor(i / COLUMNS),
  })).filter((cell) => !isSnake(cell))
  return free[Math.floor(Math.random() * free.length)]
}

export function init(): void {
  snake = [6, 5, 4, 3].map((x) => ({ x, y: 11 }))
  heading = TURNS.ArrowRight!
  turns = []
  apple = { x: 12, y: 11 }
  waited = 0
  phase = 'ready'
}

function slither(): void {
  heading = turns.shift() ?? heading
  const head = { x: snake[0]!.x + heading.x, y: snake[0]!.y + heading.y }
  if (head.x < 0 || head.x >= COLUMNS || head.y < 0 || head.y >= ROWS || isSnake(head, snake.slice(0, -1))) {
    phase = 'over'
    return sound('G3 E3 C3 - C2 -', { wave: 'sawtooth' })
  }
  snake.unshift(head)
  if (head.x !== apple?.x || head.y !== apple.y) return void snake.pop()
  apple = freeCell()
  save('best', Math.max(score(), load('best', 0)))
  sound('E5 A5', { step: 50 })
}

export function update(delta: number, input: InputState): void {
  if (phase === 'over' && isStart(input)) init()
  if (phase === 'ready' && (isStart(input) || input.justPressed.size > 0)) phase = 'playing'
  if (phase !== 'playing') return

  // Turns are queued, so that a quick U-turn is not lost between two steps.
  for (const key of input.justPressed) {
    const [turn, last] = [TURNS[key], turns.at(-1) ?? heading]
    if (turn && turn.x !== last.x && turn.y !== last.y && turns.length < 3) turns.push(turn)
  }
  waited += delta
  if (waited < Math.max(60, 140 - snake.length * 2)) return
  waited = 0
  slither()
}

export function draw(screen: GameContext): void {
  screen.clear(6)
  drawScores(screen, 'SNAKE', `SCORE ${score()}  BEST ${load('best', 0)}`)
  screen.camera(-SIZE, -TOP)
  for (let y = 0; y < ROWS; y++) {
    for (let x = 0; x < COLUMNS; x++)
      screen.rectfill(
        x * SIZE,
        y * SIZE,
        (x + 1) * SIZE - 1,
        (y + 1) * SIZE - 1,
        (x + y) % 2 ? '#171247' : '#1c1654',
      )
  }
  screen.rect(-2, -2, COLUMNS * SIZE + 1, ROWS * SIZE + 1, 14)
  if (apple) screen.sprite(APPLE, apple.x * SIZE + 1, apple.y * SIZE)
  for (const [i, { x, y }] of snake.entries())
    screen.rrectfill(
      x * SIZE + 1,
      y * SIZE + 1,
      SIZE - 2,
      SIZE - 2,
      i ? 7 : 11,
      phase === 'over' ? 10 : i % 2 ? 5 : 13,
    )
  for (const side of [-6, 6])
    screen.circfill(
      snake[0]!.x * SIZE + 14 + heading.x * 5 + heading.y * side,
      snake[0]!.y * SIZE + 14 + heading.y * 5 + heading.x * side,
      3,
      0,
    )
  screen.camera()
  if (phase !== 'playing') drawCard(screen, phase === 'ready' ? 'SNAKE' : 'GAME OVER', 'ARROWS STEER')
}

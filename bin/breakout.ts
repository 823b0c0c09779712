// Knock down the wall. Arrow keys or the pointer move the bat.

import { type GameContext, type InputState, load, save, sound } from '@/shared/game'
import { drawCard, drawScores, isStart } from './lib/games/arcade'

export const game = true

type Brick = { x: number; y: number; row: number }
type Spark = { x: number; y: number; dx: number; dy: number; life: number; color: number }

const FIELD = { left: 30, right: 930, top: 60 }
const BRICK = { width: 75, height: 26 }
const BAT = { y: 500, half: 60, speed: 0.7 }
const RADIUS = 7
const COLORS = [10, 8, 7, 13, 3, 14]
const NOTES = ['C6', 'A5', 'G5', 'E5', 'D5', 'C5']

let bricks: Brick[]
let sparks: Spark[]
let ball: { x: number; y: number; dx: number; dy: number }
let [bat, pointerX, score, lives, level] = [480, 0, 0, 0, 0]
let phase: 'ready' | 'serving' | 'playing' | 'over'

function nextLevel(): void {
  level++
  const wall = Array.from({ length: 72 }, (_, i) => ({
    x: FIELD.left + (i % 12) * BRICK.width,
    y: 110 + Math.floor(i / 12) * BRICK.height,
    row: Math.floor(i / 12),
  }))
  bricks = wall.filter(({ row }, i) => level === 1 || (i + row) % (level + 1) !== 0)
  phase = 'serving'
}

export function init(): void {
  score = level = 0
  lives = 3
  sparks = []
  ball = { x: bat, y: BAT.y - RADIUS, dx: 0, dy: 0 }
  nextLevel()
  phase = 'ready'
}

/** `lean` runs from -1, for the bat's left end, to 1. The ball speeds up as the wall comes down. */
function launch(lean: number): void {
  const speed = Math.min(0.75, 0.33 + level * 0.04 + (72 - bricks.length) * 0.002)
  ball.dx = Math.sin(lean) * speed
  ball.dy = -Math.cos(lean) * speed
  sound('C4', { wave: 'triangle', volume: 1 })
}

function breakBrick(): boolean {
  const brick = bricks.find(
    ({ x, y }) =>
      ball.x + RADIUS > x &&
      ball.x - RADIUS < x + BRICK.width &&
      ball.y + RADIUS > y &&
      ball.y - RADIUS < y + BRICK.height,
  )
  if (!brick) return false
  bricks = bricks.filter((other) => other !== brick)
  score += (6 - brick.row) * 10
  save('best', Math.max(score, load('best', 0)))
  for (let i = 0; i < 12; i++)
    sparks.push({
      x: ball.x,
      y: ball.y,
      dx: (Math.random() - 0.5) * 0.4,
      dy: (Math.random() - 0.6) * 0.4,
      life: 500,
      color: COLORS[brick.row]!,
    })
  sound(NOTES[brick.row]!, { step: 60 })
  return true
}

/** Moves along one axis at a time, to know which side of a brick was hit. */
function moveBall(delta: number): void {
  ball.x += ball.dx * delta
  if (breakBrick() || ball.x < FIELD.left + RADIUS || ball.x > FIELD.right - RADIUS) {
    ball.dx *= -1
    ball.x += ball.dx * delta
  }
  ball.y += ball.dy * delta
  if (breakBrick() || ball.y < FIELD.top + RADIUS) {
    ball.dy *= -1
    ball.y += ball.dy * delta
  }
  const lean = (ball.x - bat) / (BAT.half + RADIUS)
  if (ball.dy > 0 && Math.abs(ball.y - BAT.y - 4) < 12 && Math.abs(lean) <= 1) launch(lean)
  if (bricks.length === 0) nextLevel()
  if (ball.y < 560) return
  phase = --lives > 0 ? 'serving' : 'over'
  sound('C4 G3 C3 -', { wave: 'noise' })
}

export function update(delta: number, input: InputState): void {
  const { pressed, pointer } = input
  bat += (Number(pressed.has('ArrowRight')) - Number(pressed.has('ArrowLeft'))) * BAT.speed * delta
  if (pointer.x !== pointerX) bat = pointerX = pointer.x
  bat = Math.max(FIELD.left + BAT.half, Math.min(FIELD.right - BAT.half, bat))

  for (const spark of sparks)
    Object.assign(spark, {
      x: spark.x + spark.dx * delta,
      y: spark.y + spark.dy * delta,
      dy: spark.dy + 0.001 * delta,
      life: spark.life - delta,
    })
  sparks = sparks.filter(({ life }) => life > 0)
  if (phase === 'playing') return moveBall(delta)
  Object.assign(ball, { x: bat, y: BAT.y - RADIUS })
  if (!isStart(input)) return
  if (phase === 'over') init()
  phase = 'playing'
  launch(0.4)
}

export function draw(screen: GameContext): void {
  screen.clear(6)
  drawScores(screen, `LEVEL ${level}  BALLS ${lives}`, `SCORE ${score}  BEST ${load('best', 0)}`)
  screen.rectfill(FIELD.left, FIELD.top, FIELD.right, screen.height, '#171247')
  screen.rect(FIELD.left - 2, FIELD.top - 2, FIELD.right + 2, screen.height, 14)
  for (const { x, y, row } of bricks) {
    screen.rrectfill(x + 2, y + 2, BRICK.width - 4, BRICK.height - 4, 4, COLORS[row])
    screen.rectfill(x + 6, y + 5, x + BRICK.width - 7, y + 7, '#ffffff66')
  }
  for (const { x, y, color } of sparks) screen.rectfill(x, y, x + 3, y + 3, color)
  screen.rrectfill(bat - BAT.half, BAT.y, BAT.half * 2, 14, 7, 15)
  screen.circfill(ball.x, ball.y, RADIUS, 1)
  if (phase === 'serving') screen.centerText('\n\n\nSPACE SERVES', 15)
  if (phase === 'ready' || phase === 'over')
    drawCard(screen, phase === 'ready' ? 'BREAKOUT' : 'GAME OVER', 'ARROWS OR POINTER MOVE')
}

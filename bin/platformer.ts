// Cross Pluto to your rocket. Arrow keys run, Space jumps, and blobs can be stamped on.

import { type GameContext, type InputState, load, music, save, sound, TileMap } from '@/shared/game'
import { drawCard, drawScores, isStart } from './lib/games/arcade'
import { BLOB, HERO, LEVEL, TILES, TUNE } from './lib/games/pluto-art'

export const game = true

/** `x` and `y` are the middle of its feet. Speeds are in pixels a millisecond. */
type Body = { x: number; y: number; dx: number; dy: number }

const [RUN, JUMP, GRAVITY] = [0.29, 0.76, 0.0021]
const [HALF_WIDTH, HEIGHT] = [11, 32]
/** A jump still counts this long after leaving an edge, or before landing. */
const MERCY_MS = 90

let map: TileMap
let hero: Body
let blobs: Body[]
let safeSpot: { x: number; y: number }
let [time, groundedAt, jumpAskedAt, coins] = [0, 0, 0, 0]
let facesLeft = false
let phase: 'ready' | 'playing' | 'won'

const bodiesAt = (tile: string, dx: number): Body[] =>
  map
    .find(tile)
    .map(({ column, row }) => ({ x: (column + 0.5) * map.size, y: (row + 1) * map.size, dx, dy: 0 }))
const isSolid = (x: number, y: number): boolean =>
  x < 0 || x >= map.width || ['=', '#'].includes(map.at(x, y))
const isBlocked = ({ x, y }: Body): boolean =>
  [-HALF_WIDTH, HALF_WIDTH].some((side) => isSolid(x + side, y - 0.01) || isSolid(x + side, y - HEIGHT))

export function init(): void {
  map = new TileMap(LEVEL, TILES)
  hero = bodiesAt('P', 0)[0]!
  blobs = bodiesAt('b', -0.06)
  safeSpot = { ...hero }
  time = coins = groundedAt = 0
  jumpAskedAt = -Infinity
  phase = 'ready'
}

function moveHero(delta: number, { pressed, justPressed }: InputState): void {
  hero.dx += ((Number(pressed.has('ArrowRight')) - Number(pressed.has('ArrowLeft'))) * RUN - hero.dx) * 0.25
  if (Math.abs(hero.dx) > 0.05) facesLeft = hero.dx < 0
  if (justPressed.has(' ') || justPressed.has('ArrowUp')) jumpAskedAt = time
  if (time - jumpAskedAt < MERCY_MS && time - groundedAt < MERCY_MS) {
    hero.dy = -JUMP
    jumpAskedAt = groundedAt = -Infinity
    sound('C4 E4 G4', { step: 30, volume: 0.3 })
  }
  // Letting go early makes a low jump.
  const isCut = hero.dy < 0 && !pressed.has(' ') && !pressed.has('ArrowUp')
  hero.dy = Math.min(0.9, hero.dy + GRAVITY * delta * (isCut ? 2.2 : 1))

  if (!isBlocked({ ...hero, x: hero.x + hero.dx * delta })) hero.x += hero.dx * delta
  hero.y += hero.dy * delta
  if (!isBlocked(hero)) return
  if (hero.dy > 0) groundedAt = time
  hero.y = hero.dy > 0 ? Math.floor(hero.y / map.size) * map.size : hero.y - hero.dy * delta
  hero.dy = 0
}

function hurt(): void {
  hero = { x: safeSpot.x, y: safeSpot.y, dx: 0, dy: 0 }
  sound('A3 F3 D3 -', { wave: 'noise' })
}

function moveBlobs(delta: number): void {
  for (const blob of blobs) {
    const ahead = blob.x + Math.sign(blob.dx) * 18
    if (isSolid(ahead, blob.y - 1) || !isSolid(ahead, blob.y + 1) || map.at(ahead, blob.y - 1) === '^')
      blob.dx *= -1
    blob.x += blob.dx * delta
  }
  const met = blobs.find(({ x, y }) => Math.abs(x - hero.x) < 24 && Math.abs(y - hero.y) < 26)
  if (!met) return
  if (hero.dy <= 0) return hurt()
  blobs = blobs.filter((blob) => blob !== met)
  hero.dy = -JUMP * 0.8
  sound('G3 C5', { wave: 'triangle', volume: 1, step: 50 })
}

function touchTile(): void {
  const tile = map.at(hero.x, hero.y - 14)
  if (tile === '^' || hero.y > map.height + 100) hurt()
  if (tile === 'o') {
    // The checkpoint is the last coin that was taken on the ground, away from the blobs.
    if (groundedAt === time && !blobs.some(({ y }) => y === hero.y)) safeSpot = { ...hero }
    map.set(Math.floor(hero.x / map.size), Math.floor((hero.y - 14) / map.size), '.')
    coins++
    sound('B5 E6 -', { step: 50, volume: 0.3 })
  }
  if (tile !== 'R') return
  phase = 'won'
  save('best', Math.max(coins, load('best', 0)))
  music()
  sound('C5 E5 G5 C6 - G5 C6 - - -', { step: 110 })
}

export function update(delta: number, input: InputState): void {
  if (phase !== 'playing') {
    if (!isStart(input) && (phase === 'won' || input.justPressed.size === 0)) return
    init()
    phase = 'playing'
    return music(...TUNE)
  }
  time += delta
  moveHero(delta, input)
  moveBlobs(delta)
  touchTile()
}

/** Far things move less than the camera, which gives depth. */
function drawSky(screen: GameContext, left: number): void {
  screen.clear('#0d0a2e')
  for (let i = 0; i < 70; i++) {
    const [x, y] = [(((i * i * 137 - left * 0.05) % 960) + 960) % 960, (i * i * 71 + i * 13) % 380]
    screen.rectfill(x, y, x + 1 + (i % 2), y + 1 + (i % 2), i % 5 ? 15 : 7)
  }
  screen.circfill(760 - left * 0.08, 150, 56, 12)
  for (const [x, y, radius] of [
    [742, 132, 13],
    [782, 168, 9],
    [748, 178, 6],
  ] as const)
    screen.circfill(x - left * 0.08, y, radius, 11)
  for (let i = -1; i < 10; i++) {
    const x = i * 230 - left * 0.3
    screen.trianglefill(
      x - 90,
      540,
      x + 130,
      220 + ((i * i * 53) % 130),
      x + 350,
      540,
      i % 2 ? '#1c1654' : '#241c6b',
    )
  }
}

export function draw(screen: GameContext): void {
  const left = Math.max(0, Math.min(map.width - screen.width, hero.x - screen.width * 0.4))
  drawSky(screen, left)
  screen.camera(left, 0)
  screen.map(map)
  for (const { x, y, dx } of blobs) screen.sprite(BLOB, x - 18, y - 36, { flipX: dx > 0 })
  const stride = hero.dy !== 0 || (Math.abs(hero.dx) > 0.1 && time % 240 < 120)
  screen.sprite(HERO[Number(stride)]!, hero.x - 18, hero.y - 36, { flipX: facesLeft })
  screen.camera()
  drawScores(screen, `TIME ${Math.floor(time / 1000)}`, `COINS ${coins}  BEST ${load('best', 0)}`)
  if (phase !== 'playing')
    drawCard(screen, phase === 'won' ? 'LIFT-OFF!' : 'PLUTO RUN', 'ARROWS RUN, SPACE JUMPS')
}

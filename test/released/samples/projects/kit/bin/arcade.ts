// Use everything that a game can.
import { type GameContext, type InputState, load, loadSprites, music, save, sound, sprite, TileMap } from '@/shared/game'
import sheet from './sheet.png'

export const game = true

const flag = sprite('7.\n.5', 10)
let level: TileMap
let report: unknown

export async function init() {
  const [, blue] = await loadSprites(sheet, { width: 1, height: 1, scale: 10 })
  level = new TileMap('.b\nb.', { b: blue! })
  level.set(0, 0, 'b')
  sound('C4 E4 - . G4', { wave: 'noise', step: 50, volume: 0.1 })
  music({ notes: 'C3 G3', wave: 'triangle' }, { notes: 'E4' })
  music()
  save('score', load('score', 41) + 1)
}

export function update(delta: number, input: InputState) {
  if (!input.justPressed.has('x')) return
  const { pressed, prevPressed, justReleased, pointer } = input
  report = {
    input: [delta > 0, [pressed, prevPressed, justReleased].every((keys) => keys instanceof Set), pointer.down],
    level: [level.width, level.height, level.get(1, 0), level.at(15, 15), level.find('b').length],
    score: load('score', 0),
  }
}

export function draw(game: GameContext) {
  game.clear(0)
  game.text('SCORE', 300, 10, 1, 16)
  game.centerText('PLAY', 'white', 32)
  for (const shape of ['line', 'rect', 'oval', 'ovalfill'] as const) game[shape](500, 10, 540, 50, 2)
  for (const shape of ['circ', 'circfill'] as const) game[shape](600, 30, 20, 3)
  for (const shape of ['rrect', 'rrectfill'] as const) game[shape](650, 10, 40, 40, 5, 4)
  game.trianglefill(700, 10, 740, 10, 700, 50, 5)
  game.polygonfill([[750, 10], [790, 10], { x: 790, y: 50 }], 6)
  game.sprite(flag, 800, 10, { flipX: true, flipY: true, scale: 2 })
  game.rectfill(0, 0, game.width / 96, game.height / 54, '#ff00ff')
  game.camera(-100, -100)
  game.map(level)
  if (report) document.body.dataset.arcade = JSON.stringify(report)
}

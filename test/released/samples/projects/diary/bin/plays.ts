// Count the times that it has been played.
import { load, save } from '@/shared/game'

export const game = true

export function init() {
  const { count, best } = load('record', { count: 0, best: ['Zoë', 900] })
  save('record', { count: count + 1, best })
  document.body.dataset.plays = `${count + 1} ${best}`
}

export function draw() {}

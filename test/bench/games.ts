import { launchBrowser, Tab } from '../support/browser'
import { startFleet } from '../support/fleet'
import { median, ms, report, same } from './report'

// Frames take turns between the engine and a bare canvas. Reading a pixel makes each finish its drawing.
const GAME = `import { sprite } from '@/shared/game'
export const game = true
const block = sprite('7777\\n7227\\n7227\\n7777', 4)
const bare = Object.assign(document.createElement('canvas'), { width: 960, height: 540 }).getContext('2d', { alpha: false })
const places = Array.from({ length: 2000 }, (_, i) => [(i * 37) % 944, (i * 91) % 524])
const times = (window.times = [[], []])
window.pictures = () => [document.querySelector('canvas').toDataURL(), bare.canvas.toDataURL()]
// Made from text, so that its loop gets no check for running too long.
const drawBare = new Function('bare', 'places', 'image', 'for (const [x, y] of places) bare.drawImage(image, x, y)')
let frame = 0
export function draw(game) {
  const turn = frame++ % 2
  const canvas = turn ? bare : document.querySelector('canvas').getContext('2d')
  const start = performance.now()
  for (let again = 0; again < 5; again++) {
    if (turn) {
      bare.fillRect(0, 0, 960, 540)
      drawBare(bare, places, block.image)
    } else {
      game.clear()
      for (const [x, y] of places) game.sprite(block, x, y)
    }
    canvas.getImageData(0, 0, 1, 1)
  }
  times[turn].push((performance.now() - start) / 5)
}`

export default async function () {
  const [fleet, browser] = await Promise.all([startFleet(), launchBrowser()])
  try {
    fleet.write({ 'root/bin/sprites.ts': GAME })
    const tab = await Tab.open(browser, fleet)
    await tab.run('sprites')
    await tab.page.waitForFunction(() => window.times?.[1].length > 100, null, {
      polling: 500,
      timeout: 120_000,
    })
    const [ours, bare] = (await tab.page.evaluate(() => window.times)).map((times) => median(times.slice(20)))
    same(await tab.page.evaluate(() => new Set(window.pictures()).size), 1)
    report(
      '2,000 sprites over a bare canvas',
      ours / bare,
      '×',
      { atMost: 1.3 },
      `${ms(ours)}, bare ${ms(bare)}`,
    )
  } finally {
    await Promise.all([fleet.stop(), browser.close()])
  }
}

import { expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import { editing } from '../../../support/editor'
import { PHONE, useBrowser } from '../../../support/use-browser'
import { eventually, until } from '../../../support/wait'

const { fleet, open } = useBrowser()
const SOURCE = `import { sound, sprite, TileMap } from '@/shared/game'
export const game = true
const SHIP = sprite(\`
  ....
  .22.
  ....\`)
const LEVEL = new TileMap('#..\\n...', { '#': SHIP })
export function update(delta: number, input: any) {
  if (input.justPressed.has('x')) Object.assign(window, { fired: true })
  if (input.justPressed.has('q')) throw new Error('Ouch')
  if (input.justPressed.has('z')) sound('C4 | E4', { wave: 'sine' })
}
export function draw(game: any) { game.clear(0); game.sprite(SHIP, 0, 0) }
`

async function opened(project, place, options?) {
  fleet.write({ [`${project}/bin/ship.ts`]: SOURCE })
  const tab = await editing(`~/${project}/bin/ship.ts:${place}`, await open(options))
  const board = tab.page.locator('.board canvas')
  const middleOf = async (x, y, columns) => {
    const box = await board.boundingBox()
    return [box.x + ((x + 0.5) * box.width) / columns, box.y + ((y + 0.5) * box.width) / columns]
  }
  // A tap's click comes some time after the finger has lifted, so it may miss the first save.
  const saves = (text) =>
    eventually(async () => {
      await tab.press('Control+s')
      expect(readFileSync(`${fleet.dir}/${project}/bin/ship.ts`, 'utf8')).toBe(text)
    })
  return { tab, page: tab.page, board, middleOf, saves }
}

test('the game runs beside its code, a painted sprite reaches it, and F4 goes there and back', async () => {
  const { tab, page, middleOf, saves } = await opened('desk', 5)
  const corner = () =>
    page
      .locator('.nose-game canvas')
      .evaluate((canvas) => canvas.getContext('2d').getImageData(0, 0, 1, 1).data[0])
  await page.getByRole('button', { name: 'Colour 7' }).click()
  await page.mouse.move(...(await middleOf(0, 0, 4)))
  await page.mouse.down()
  await page.mouse.move(...(await middleOf(2, 0, 4)))
  await page.mouse.up()
  await tab.press('ArrowDown', 'ArrowDown', 'a', 'ArrowLeft', 'b', 'Control+z')
  await saves(SOURCE.replace('....\n  .22.\n  ....', '777.\n  .22.\n  ..a.'))
  await until(async () => (await corner()) === 0xed)

  await tab.press('F4', 'x')
  await until(() => page.evaluate('window.fired'))
  await tab.press('q')
  await page.locator('.nose-game .message a').getByText('ship.ts:10').waitFor()
  await tab.press('F4')
  await page.locator('.editor .cm-focused').waitFor()

  await page.locator('.cm-line').getByText('C4 | E4').click()
  await page.evaluate(() => {
    const { start } = OscillatorNode.prototype
    window.notes = []
    OscillatorNode.prototype.start = function (when) {
      window.notes.push(`${this.type} ${Math.round(this.frequency.value)}`)
      start.call(this, when)
    }
  })
  await page.getByLabel('Remove the last step').waitFor()
  await tab.press('Shift+F4', 'ArrowUp', 'ArrowUp', ' ', 'ArrowRight', 'ArrowRight', '-', 'Escape')
  expect(await page.evaluate('window.notes')).toEqual(['sine 262', 'sine 330', 'sine 294'])
  await page.locator('.cm-focused').getByText('D4 | E4 -').waitFor()
})

test('a finger paints a map, with fill and flip', async () => {
  const { page, board, middleOf, saves } = await opened('phone', '7:29', PHONE)
  await page.getByRole('button', { name: 'Preview' }).tap()
  await page.locator('.nose-game canvas').waitFor()
  await page.getByRole('status').getByText('3×2').waitFor()
  // The board takes its size at the frame after it is shown.
  await until(async () => (await board.boundingBox()).width > 100)
  await page.touchscreen.tap(...(await middleOf(1, 1, 3)))
  await page.getByRole('button', { name: 'Fill' }).tap()
  await page.getByRole('button', { name: 'Fill', pressed: true }).waitFor()
  await page.touchscreen.tap(...(await middleOf(2, 0, 3)))
  await page.getByRole('button', { name: 'Flip top to bottom' }).tap()
  await saves(SOURCE.replace('#..\\n...', () => '.##\\n###'))
})

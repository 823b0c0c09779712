import { expect, test } from 'bun:test'
import { existsSync, readFileSync } from 'node:fs'
import { decode, encode } from 'fast-png'
import { PALETTE } from '../../../../shared/games/palette'
import { filesOf } from '../../../support/manual'
import { PHONE, useBrowser } from '../../../support/use-browser'
import { eventually, until } from '../../../support/wait'

const { fleet, open } = useBrowser()
const game = (name, source) => fleet.write({ [`root/bin/${name}.ts`]: `export const game = true\n${source}` })

async function playing(name, tab?) {
  const opened = tab ?? (await open())
  await opened.run(name)
  await opened.page.locator('.game canvas').waitFor()
  return opened
}

const pixels = (tab, points) =>
  tab.page
    .locator('canvas')
    .evaluate(
      (canvas, all) =>
        all.map(
          ([x, y]) =>
            `#${new Uint8Array(canvas.getContext('2d').getImageData(x, y, 1, 1).data.slice(0, 3)).toHex()}`,
        ),
      points,
    )

/** The middle of all the pixels of one colour in part of the screen, and how many they are. */
const find = (tab, color, top = 60) =>
  tab.page.locator('canvas').evaluate(
    (canvas, [wanted, from]) => {
      const dots = new Uint32Array(canvas.getContext('2d').getImageData(0, from, 960, 540 - from).data.buffer)
      const [code] = new Uint32Array(Uint8Array.fromHex(`${wanted.slice(1)}ff`).buffer)
      const found = { x: 0, y: 0, count: 0 }
      for (let i = dots.indexOf(code); i >= 0; i = dots.indexOf(code, i + 1))
        Object.assign(found, {
          x: found.x + (i % 960),
          y: found.y + Math.floor(i / 960) + from,
          count: found.count + 1,
        })
      return { x: found.x / found.count, y: found.y / found.count, count: found.count }
    },
    [color, top],
  )

// Each call, a point that it must paint, and one that it must leave alone.
const CALLS = [
  ['line(10, 10, 60, 10, C)', [35, 10], [35, 11]],
  ['line(70, 10, 70, 10, C)', [70, 10], [71, 10]],
  ['rect(75, 10, 75, 10, C)', [75, 10], [76, 10]],
  ['oval(80, 10, 80, 10, C)', [80, 10], [81, 10]],
  ['circ(85, 10, 0, C)', [85, 10], [86, 10]],
  ['rect(150, 50, 100, 10, C)', [150, 30], [125, 30]],
  ['rectfill(200, 10, 250, 50, C)', [250, 50], [251, 50]],
  ['oval(300, 10, 700, 50, C)', [500, 10], [500, 30]],
  ['ovalfill(750, 10, 850, 50, C)', [800, 30], [752, 12]],
  ['circ(100, 200, 90, C)', [100, 110], [100, 200]],
  ['circfill(250, 100, 20, C)', [250, 118], [268, 118]],
  ['rrect(300, 80, 60, 40, 10, C)', [330, 80], [330, 100]],
  ['rrectfill(400, 80, 60, 40, 15, C)', [430, 119], [400, 80]],
  ['trianglefill(500, 80, 560, 80, 500, 140, C)', [510, 90], [550, 130]],
  ['polygonfill([[600, 80], [660, 80], { x: 660, y: 140 }], C)', [650, 90], [610, 130]],
  ["text('T', 700, 80, C, 64)", [730, 110], [705, 130]],
  ["centerText('I', C, 64)", [478, 270], [440, 270]],
]

test('each drawing call paints its pixels, in CSS and palette colours', async () => {
  fleet.write({
    'root/bin/sheet.png': encode({
      width: 2,
      height: 1,
      channels: 3,
      data: Uint8Array.of(255, 0, 0, 0, 0, 255),
    }),
  })
  game(
    'shapes',
    `import { loadSprites, sprite, TileMap } from '@/shared/game'
import sheet from './sheet.png'
const [, blue] = await loadSprites(sheet, { width: 1, height: 1, scale: 10 })
const flag = sprite('7.\\n.5', 10)
const map = new TileMap('.b\\nb.', { b: blue })
export function draw(game) {
  game.clear(6)
  const C = 'rgb(255, 0, 255)'
  ${CALLS.map(([call]) => `game.${call}`).join('\n')}
  game.sprite(flag, 300, 400)
  game.sprite(flag, 400, 400, { flipX: true, scale: 2 })
  game.camera(-500, -400)
  game.map(map)
  game.rectfill(100, 0, 110, 10, 2)
}`,
  )
  const tab = await playing('shapes')
  await until(async () => (await pixels(tab, [[0, 0]]))[0] === PALETTE[6])
  for (const [call, painted, bare] of CALLS)
    expect([call, ...(await pixels(tab, [painted, bare]))]).toEqual([
      call,
      expect.stringMatching(/^#[b-f].[01].[c-f].$/),
      PALETTE[6],
    ])
  const points = [
    [305, 405],
    [315, 405],
    [315, 415],
    [439, 400],
    [400, 439],
    [515, 405],
    [505, 405],
    [605, 405],
  ]
  expect(await pixels(tab, points)).toEqual([
    PALETTE[7],
    PALETTE[6],
    PALETTE[5],
    PALETTE[7],
    PALETTE[5],
    '#0000ff',
    PALETTE[6],
    PALETTE[2],
  ])
})

const RECORDER = `export function init() { window.events = []; window.updates = 0 }
export function update(delta, input) {
  Object.assign(window, { delta, input, held: [...input.pressed], updates: updates + 1 })
  for (const key of input.justPressed) events.push('+' + key + (input.pressed.has(key) ? '' : '?'))
  for (const key of input.justReleased) events.push('-' + key + (input.prevPressed.has(key) ? '' : '?'))
  if (input.pointer.justPressed) events.push(Math.round(input.pointer.x) + ',' + Math.round(input.pointer.y))
}`
const recorded = (tab, events) =>
  eventually(async () => expect(await tab.page.evaluate(() => window.events)).toEqual(events))

async function recording(options?) {
  game('recorder', RECORDER)
  const tab = await playing('recorder', await open(options))
  await until(() => tab.page.evaluate(() => window.updates))
  return tab
}

test('keys: a tap within a frame is seen, none sticks, and Escape leaves the terminal as it was', async () => {
  const tab = await recording()
  const { page } = tab
  await page.evaluate(() =>
    ['keydown', 'keyup'].map((type) => dispatchEvent(new KeyboardEvent(type, { key: 'a', code: 'KeyA' }))),
  )
  await recorded(tab, ['+a', '-a'])
  await page.keyboard.down('ArrowLeft')
  await until(() => page.evaluate(() => window.held.length))
  await page.evaluate(() => dispatchEvent(new Event('blur')))
  await recorded(tab, ['+a', '-a', '+ArrowLeft', '-ArrowLeft'])
  await page.mouse.click(640, 180)
  await recorded(tab, ['+a', '-a', '+ArrowLeft', '-ArrowLeft', '480,135'])
  await tab.press('Escape')
  await page.locator('.game').waitFor({ state: 'detached' })
  await tab.type('typed')
  expect([await tab.typed(), await tab.scrollback()]).toEqual(['typed', 'recorder'])
})

test('a letter is known with Caps Lock on, or in another alphabet, and is listed as it was typed', async () => {
  const tab = await recording()
  await tab.page.evaluate(() => {
    const keys = [
      { key: 'X', code: 'KeyX' },
      { key: 'я', code: 'KeyZ' },
      { key: 'C', code: 'KeyC', shiftKey: true },
    ]
    for (const key of keys) dispatchEvent(new KeyboardEvent('keydown', key))
  })
  await recorded(tab, ['+X', '+я', '+C'])
  expect(await tab.page.evaluate(() => [...'xzc'].filter((key) => input.pressed.has(key)))).toEqual([
    'x',
    'z',
  ])
})

test('a thumb slides from an arrow to a diagonal', async () => {
  const tab = await recording(PHONE)
  const screen = await tab.page.context().newCDPSession(tab.page)
  async function touch(type, selector) {
    const { x, y, width, height } = await tab.page.locator(selector).boundingBox()
    await screen.send('Input.dispatchTouchEvent', {
      type,
      touchPoints: [{ x: x + width / 2, y: y + height / 2 }],
    })
  }
  await touch('touchStart', '[data-key=ArrowRight]')
  await recorded(tab, ['+ArrowRight'])
  await touch('touchMove', '[data-keys="ArrowUp ArrowRight"]')
  await recorded(tab, ['+ArrowRight', '+ArrowUp'])
  await screen.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] })
  await recorded(tab, ['+ArrowRight', '+ArrowUp', '-ArrowUp', '-ArrowRight'])
})

test('a gamepad and the on-screen pad give the same names', async () => {
  const tab = await recording(PHONE)
  await tab.page.getByRole('button', { name: 'ArrowUp' }).tap()
  await recorded(tab, ['+ArrowUp', '-ArrowUp'])
  await tab.page.evaluate(
    () => (navigator.getGamepads = () => [null, { buttons: [{ pressed: true }], axes: [-0.9, 0.1] }]),
  )
  await recorded(tab, ['+ArrowUp', '-ArrowUp', '+ ', '+ArrowLeft'])
  await tab.page.getByRole('button', { name: 'Escape' }).tap()
  await tab.page.locator('.game').waitFor({ state: 'detached' })
})

test('update runs 60 times a second at any display rate, and a hidden tab is not made up for', async () => {
  const tab = await recording()
  const counts = await tab.page.evaluate(async () => {
    let frame = await new Promise((caught) => (window.requestAnimationFrame = caught))
    window.requestAnimationFrame = (next) => (frame = next)
    let now = 1e6
    return [30, 60, 144].map((rate) => {
      document.dispatchEvent(new Event('visibilitychange'))
      now += 60_000
      frame(now)
      const before = window.updates
      for (let i = 1; i <= rate; i++) frame(now + (i * 1000) / rate)
      return window.updates - before
    })
  })
  for (const count of counts) expect(Math.abs(count - 60)).toBeLessThanOrEqual(1)
  expect(await tab.page.evaluate(() => window.delta)).toBeCloseTo(16.67)
})

test('saving the source reloads the game, and an error stops it with the file and line', async () => {
  const painting = (color) =>
    `import { color } from '../lib/${color}'\nexport function draw(game) { game.clear(color) }`
  fleet.write({ 'root/lib/red.ts': 'export const color = 2' })
  game('live', painting('red'))
  fleet.write({ 'root/bin/launch.ts': `export default () => ({ game: 'live' })` })
  const tab = await playing('launch')
  for (const color of [2, 5]) {
    fleet.write({ 'root/lib/red.ts': `export const color = ${color}` })
    await eventually(async () => expect(await pixels(tab, [[9, 9]])).toEqual([PALETTE[color]]))
  }
  game('live', 'export function draw( {')
  await tab.page.locator('.game .message').getByText('live.ts:2').waitFor()
  game('live', 'export function draw(game) {\n  game.nothing()\n}')
  await tab.page.locator('#scrollback').getByText('bin/live.ts:3').waitFor()
  expect(await tab.page.locator('.game').count()).toBe(0)
})

test('sound goes through Web Audio, and saved data is kept on the Pi', async () => {
  game(
    'chip',
    `import { load, music, save, sound } from '@/shared/game'
export function init() { window.plays = load('plays', 0) + 1; save('plays', plays); sound('A4 - C#5'); music({ notes: 'A2 .', wave: 'triangle' }) }
export function draw() {}`,
  )
  for (const plays of [1, 2]) {
    const tab = await open()
    await tab.page.evaluate(() => {
      const { start } = OscillatorNode.prototype
      window.notes = []
      OscillatorNode.prototype.start = function (when) {
        window.notes.push(`${this.type} ${Math.round(this.frequency.value)}`)
        start.call(this, when)
      }
    })
    await playing('chip', tab)
    await eventually(async () =>
      expect(await tab.page.evaluate(() => [window.plays, ...window.notes.slice(0, 3)])).toEqual([
        plays,
        'square 440',
        'square 554',
        'triangle 110',
      ]),
    )
    await until(() =>
      readFileSync(fleet.state('shrimp/games/chip.json'), 'utf8').includes(`"plays": ${plays}`),
    )
  }
})

const best = (name) =>
  until(() => JSON.parse(readFileSync(fleet.state(`shrimp/games/${name}.json`), 'utf8')).saved.best)

test('snake eats an apple and turns', async () => {
  const tab = await playing('snake')
  const start = await until(() => find(tab, PALETTE[13]).then((found) => found.count && found))
  await tab.press(' ')
  expect(await best('snake')).toBeGreaterThanOrEqual(10)
  await tab.press('ArrowUp')
  await until(async () => (await find(tab, PALETTE[13])).y < start.y - 30)
})

test('breakout moves the bat and breaks a brick', async () => {
  const tab = await playing('breakout')
  await until(async () => (await find(tab, PALETTE[15], 490)).count)
  await tab.page.keyboard.down('ArrowLeft')
  await until(async () => (await find(tab, PALETTE[15], 490)).x < 300)
  await tab.press(' ')
  expect(await best('breakout')).toBeGreaterThanOrEqual(10)
})

test('the platformer runs, jumps and scrolls', async () => {
  const tab = await playing('platformer')
  const moon = await until(() => find(tab, PALETTE[12]).then((found) => found.count && found))
  await tab.page.keyboard.down('ArrowRight')
  await until(async () => (await find(tab, PALETTE[12])).x < moon.x - 3)
  await tab.page.keyboard.up('ArrowRight')
  const pack = async () => (await find(tab, PALETTE[15], 370)).y
  const standing = await pack()
  await until(async () => {
    await tab.page.keyboard.press(' ', { delay: 100 })
    return !((await pack()) >= standing - 5)
  })
  expect(standing).toBeGreaterThan(400)
})

test('the game template plays, and its cartridge, when dropped, asks first', async () => {
  const tab = await open()
  await tab.run('mkproject arcade game; pack arcade')
  await playing('dodge', tab)
  await until(async () => (await find(tab, PALETTE[3], 480)).count)
  await tab.press('Escape')
  const png = readFileSync(`${fleet.dir}/arcade/arcade.nose.png`)
  await tab.run('project root; rm -r ~/arcade')
  for (const [answer, outcome] of [
    ['n', 'Nothing was unpacked'],
    ['y', 'Made arcade. Switch'],
  ]) {
    await tab.drop('picture.png', png)
    await tab.page.getByLabel('Make the project arcade?').fill(answer)
    expect([await tab.scrollback(), existsSync(`${fleet.dir}/arcade`)]).toEqual([
      expect.stringContaining('code that will run'),
      false,
    ])
    await tab.press('Enter')
    await tab.page.getByText(outcome).waitFor()
  }
  expect(existsSync(`${fleet.dir}/arcade/bin/dodge.ts`)).toBe(true)
})

test('the manual’s first game plays', async () => {
  fleet.write(filesOf('docs/games.md'))
  const tab = await playing('catch-it')
  await eventually(async () => expect((await find(tab, '#ffffff', 510)).x).toBe(480))
  await tab.press('ArrowLeft')
  await eventually(async () => expect((await find(tab, '#ffffff', 510)).x).toBeLessThan(480))
})

test('sound comes back after iOS has interrupted it', async () => {
  game(
    'hum',
    `import { sound } from '@/shared/game'\nexport const init = () => sound('C4')\nexport function draw() {}`,
  )
  const tab = await open()
  await tab.page.evaluate(() => {
    window.state = 'interrupted'
    let refusals = 3
    Object.defineProperty(AudioContext.prototype, 'state', { get: () => window.state })
    AudioContext.prototype.resume = async () => {
      if (refusals-- > 0) throw new Error('The call goes on')
      window.state = 'running'
    }
  })
  await playing('hum', tab)
  await tab.page.waitForFunction(() => window.state === 'running')
})

test('an endless loop is stopped, with its file and line, and the terminal goes on', async () => {
  fleet.write({ 'root/lib/spin.ts': 'export function spin() {\n  for (;;) [1, 2].map((n) => n)\n}' })
  game('stuck', `import { spin } from '../lib/spin'\nexport function draw() { try { spin() } catch {} }`)
  const tab = await open()
  await tab.run('stuck')
  await tab.page.locator('#scrollback').getByText('lib/spin.ts:2').waitFor()
  expect([await tab.page.locator('.game').count(), await tab.run('1 + 1')]).toEqual([0, '2'])
})

test('F7 takes a screenshot, which pack puts on the current project’s cartridge', async () => {
  fleet.write({
    'shot/bin/green.ts': 'export const game = true\nexport function draw(game) { game.clear(5) }',
  })
  const tab = await open()
  await tab.run('project shot')
  await playing('green', tab)
  await until(async () => (await pixels(tab, [[0, 0]]))[0] === PALETTE[5])
  await tab.press('F7')
  await tab.page.getByText('Saved ~/shot/cartridge-label.png').waitFor()
  await tab.press('Escape')
  expect(await tab.run('pack')).toContain('Packed 2 files into shot.nose.png')
  const { data, width } = decode(readFileSync(`${fleet.dir}/shot/shot.nose.png`))
  const at = (180 * width + 200) * 4
  expect(`#${data.slice(at, at + 3).toHex()}`).toBe(PALETTE[5])
})

// `npm run test:browsers`: what a new user does first, in the engines that are not Chromium's.

import { afterAll, beforeAll, describe, expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import { PASSWORD, useFleet } from '../support/fleet'
import { eventually, until } from '../support/wait'
import { firefox, webkit } from './drivers'

const KEYS = { enter: '\uE007', escape: '\uE00C', control: '\uE009', right: '\uE014' }
const fleet = useFleet()

const GAME = `export const game = true
let color = '#ff0000'
export function update(_, input) {
  if (input.pressed.has('ArrowRight')) color = '#00ff00'
}
export function draw(game) {
  game.clear(color)
}`

describe.each([
  ['firefox', firefox],
  ['webkit', webkit],
])('%s', (name, start) => {
  let browser = null
  const inPage = (work, ...args) =>
    browser.send('ExecuteScript', { script: `return (${work})(...arguments)`, args })
  const textOf = (selector) => inPage((found) => document.querySelector(found)?.textContent ?? null, selector)
  const shows = (selector, text) => eventually(async () => expect(await textOf(selector)).toContain(text))
  const act = (actions) => browser.send('PerformActions', { actions: [{ type: 'key', id: 'keys', actions }] })
  const down = (value) => ({ type: 'keyDown', value })
  const up = (value) => ({ type: 'keyUp', value })
  const type = (text) => act([...text].flatMap((key) => [down(key), up(key)]))
  const enter = (line) => type(line + KEYS.enter)

  async function leave(selector) {
    await type(KEYS.escape)
    await until(async () => (await textOf(selector)) === null)
  }

  async function framedText() {
    await browser.send('SwitchToFrame', { id: 0 })
    return textOf('body').finally(() => browser.send('SwitchToFrame', { id: null }))
  }

  beforeAll(async () => {
    browser = await start()
  })
  afterAll(() => browser?.stop())

  test('log in, run a pipe, make an app, and browse it', async () => {
    await browser.send('Navigate', { url: fleet.url })
    await until(() => inPage(() => document.activeElement.type === 'password'))
    await enter(PASSWORD)
    await shows('.connection[data-state=online]', '')
    await enter('range 1 100 | sum')
    await shows('#scrollback', '5050')
    await enter(`mkproject ${name}`)
    await shows('#status', `${name}.localhost`)
    await enter('browse')
    await eventually(async () => expect(await framedText()).toContain(`Hello from ${name}`))
    // WebKit's driver has moved the focus into the frame, where the terminal hears no Escape.
    await inPage(() => document.querySelector('.browser .bar button:last-child').click())
    await until(async () => (await textOf('.browser')) === null)
  })

  test('a dropped file is uploaded', async () => {
    await inPage(() => {
      const dataTransfer = new DataTransfer()
      dataTransfer.items.add(new File(['crème'], 'dropped.txt'))
      const drop = new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true })
      document.querySelector('.paper').dispatchEvent(drop)
    })
    await shows('#scrollback', `Saved ~/${name}/dropped.txt`)
    expect(readFileSync(`${fleet.dir}/${name}/dropped.txt`, 'utf8')).toBe('crème')
  })

  test('the editor saves a command, which then runs', async () => {
    await enter('edit bin/answer.ts')
    await until(() => inPage(() => Boolean(document.activeElement.closest('.editor'))))
    await type('export default function () { return 4321 * 2 }')
    await act([down(KEYS.control), down('s'), up('s'), up(KEYS.control)])
    await until(() => readFileSync(`${fleet.dir}/${name}/bin/answer.ts`, 'utf8').includes('4321'))
    await leave('.editor')
    await enter('answer')
    await shows('#scrollback', '8642')
  })

  test('a game draws, and takes a key', async () => {
    fleet.write({ [`${name}/bin/flag.ts`]: GAME })
    const pixel = () =>
      inPage(() => [...document.querySelector('.game canvas').getContext('2d').getImageData(9, 9, 1, 1).data])
    await enter('flag')
    await eventually(async () => expect(await pixel()).toEqual([255, 0, 0, 255]))
    await act([down(KEYS.right)])
    await eventually(async () => expect(await pixel()).toEqual([0, 255, 0, 255]))
    await act([up(KEYS.right)])
    await leave('.game')
  })

  test('the owner gets into a private app', async () => {
    await enter('private; browse')
    // To WebKit, APP.localhost is another site than localhost, and so gets no cookie in a frame.
    const framed = name === 'webkit' ? 'open it in a tab of its own' : `Hello from ${name}`
    await eventually(async () => expect(await framedText()).toContain(framed))
    await browser.send('Navigate', { url: fleet.url.replace('//', `//${name}.`) })
    await shows('h1', `Hello from ${name}`)
    expect((await fleet.app(name)).status).toBe(401)
  })
})

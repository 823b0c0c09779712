// The terminal among the browser's own habits: zoom, Back, reloads, new tabs and the clipboard.

import { expect, test } from 'bun:test'
import { accessibilityFaults } from '../../../support/axe'
import { Tab } from '../../../support/browser'
import { PHONE, useBrowser } from '../../../support/use-browser'
import { eventually } from '../../../support/wait'

const { fleet, open, stranger } = useBrowser()
const back = (tab) => tab.page.evaluate(() => history.back())

test('zoom changes the text’s size and lasts through a reload, and another monitor does not', async () => {
  const tab = await open({ viewport: null })
  const devtools = await tab.page.context().newCDPSession(tab.page)
  async function show(width, height, deviceScaleFactor) {
    await devtools.send('Emulation.setDeviceMetricsOverride', {
      width,
      height,
      deviceScaleFactor,
      mobile: false,
    })
    await tab.page.waitForFunction(`innerWidth === ${width} && devicePixelRatio === ${deviceScaleFactor}`)
    // The page hears of a resize just before its next frame.
    await tab.page.evaluate(
      'new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))',
    )
  }
  const letterIs = (pixels) =>
    eventually(async () => {
      const real = (mark) => (mark.getBoundingClientRect().width / 2) * devicePixelRatio
      expect(await tab.page.locator('#prompt .mark').evaluate(real)).toBeCloseTo(pixels, 0)
    })
  await show(1200, 675, 1)
  await letterIs(15)
  for (const zoom of [1.25, 0.5, 2]) {
    await show(1200 / zoom, Math.round(675 / zoom), zoom)
    await letterIs(15 * zoom)
  }
  await tab.page.reload()
  await letterIs(30)
  await show(1200, 675, 1)
  await letterIs(15)
  await show(1200, 675, 2)
  await letterIs(30)
})

test('Back closes the editor, a game and browse, and asks about unsaved text', async () => {
  fleet.write({
    'site/pub/index.html': '<h1>one</h1><a href="/two">next</a>',
    'site/pub/two.html': '<h1>two</h1>',
  })
  const tab = await open({ viewport: { width: 960, height: 540 } })
  const overlay = tab.page.locator('.overlay')
  await tab.run('project site')
  await tab.enter('browse')
  await tab.page.frameLocator('iframe').getByText('next').click()
  await tab.page.frameLocator('iframe').getByText('two').waitFor()
  await tab.page.getByRole('button', { name: 'Close' }).click()
  for (const line of ['edit a.txt', 'snake', 'browse']) {
    await tab.enter(line)
    await overlay.waitFor()
    await back(tab)
    await overlay.waitFor({ state: 'detached' })
  }
  await tab.enter('edit a.txt')
  await tab.page.locator('.editor .cm-focused').waitFor()
  await tab.press('x')
  await back(tab)
  await tab.page.getByRole('button', { name: 'Discard' }).click()
  expect([tab.page.url(), await tab.run('echo here')]).toEqual([`${fleet.url}/`, 'here'])
})

test('an app cannot scroll the toolbar away', async () => {
  fleet.write({
    'long/pub/index.html': '<div style="height:5000px"></div><p>end</p><div style="height:5000px"></div>',
  })
  for (const device of [{ viewport: { width: 800, height: 450 } }, PHONE]) {
    const tab = await open(device)
    await tab.run('project long; browse')
    const end = tab.page.frameLocator('iframe').getByText('end')
    await end.waitFor()
    const before = await tab.page.locator('.browser .bar').boundingBox()
    await end.evaluate((element) => element.scrollIntoView())
    await tab.page.evaluate(() => document.querySelector('iframe').scrollIntoView())
    expect(await tab.page.locator('.browser .bar').boundingBox()).toEqual(before)
    expect(await accessibilityFaults(tab.page)).toEqual([])
  }
})

test('axe-core finds nothing in the login form, in output, on a cleared screen or in the game pad', async () => {
  const visitor = await stranger()
  await visitor.page.goto(fleet.url)
  await visitor.page.getByLabel('Password').waitFor()
  expect(await accessibilityFaults(visitor.page)).toEqual([])
  const tab = await open(PHONE)
  for (const line of ['ls ~', 'ls ~ | chart name size', 'ls ~ | first', 'tail lnes=1']) await tab.run(line)
  expect(await accessibilityFaults(tab.page)).toEqual([])
  await tab.press('Control+l')
  expect(await accessibilityFaults(tab.page)).toEqual([])
  await tab.enter('snake')
  await tab.page.locator('.pad').waitFor()
  expect(await accessibilityFaults(tab.page)).toEqual([])
})

test('after output is copied, Ctrl-C cancels again', async () => {
  const tab = await open({ permissions: ['clipboard-read'] })
  const entry = await tab.start('print precious; sleep 1000')
  await entry.locator('.output .text').dblclick({ position: { x: 10, y: 5 } })
  await tab.press('Control+c')
  await eventually(async () => expect(await tab.page.evaluate(() => String(getSelection()))).toBe(''))
  expect([
    await tab.page.evaluate(() => navigator.clipboard.readText()),
    await entry.getAttribute('data-status'),
  ]).toEqual(['precious', 'running'])
  await tab.press('Control+c')
  await entry.getByRole('img', { name: 'failed' }).waitFor()
})

test('a reload keeps the half-typed line, but no secret', async () => {
  const tab = await open()
  await tab.page.keyboard.type('cho hal')
  await tab.page.reload()
  await tab.online()
  await tab.press('f', 'Control+a', 'e')
  expect(await tab.run('')).toBe('half')
  const stored = () => tab.page.evaluate(() => JSON.stringify([sessionStorage, localStorage]))
  await tab.page.keyboard.type('echo hunter2 | sec')
  expect(await stored()).not.toContain('hunter')
  await tab.page.keyboard.type('ret action=set name=KEY')
  await tab.page.evaluate(() => dispatchEvent(new Event('pagehide')))
  expect(await stored()).not.toContain('hunter')
})

test('a new tab starts in the last project, if that is still there', async () => {
  const first = await open()
  const another = async () => {
    const tab = new Tab(await first.page.context().newPage())
    await tab.page.goto(fleet.url)
    await (await tab.online()).run('project')
    return tab.scrollback()
  }
  await first.run('mkproject latest')
  expect(await another()).toBe('project\nlatest')
  await fleet.tab.text('rm -r ~/latest')
  expect(await another()).toBe('project\nroot')
})

test('Tab describes its choices, and completes columns without changing anything', async () => {
  fleet.write({
    'root/spend.csv': 'shop,amount,Unit price\nMart,3,7\n',
    'root/bin/mine.ts': `export default () => Bun.write('ran', '')`,
  })
  const tab = await open()
  await tab.run('rows = [[colour=red]]')
  const tabAfter = async (text) => {
    await tab.press('Control+a', 'Control+k')
    await tab.page.keyboard.type(text)
    await tab.press('Tab')
  }
  await tabAfter('sh')
  await tab.page.getByRole('option', { name: /^shares List/ }).waitFor()
  expect(await accessibilityFaults(tab.page)).toEqual([])
  for (const [before, added] of [
    ['ls | sort si', 'ze '],
    ['commands | sort gr', 'oup '],
    ['rows | get c', 'olour '],
    ['open spend.csv | group-by shop | select key cou', 'nt '],
    ['open spend.csv | where amount > 1 and s', 'hop '],
  ]) {
    await tabAfter(before)
    await eventually(async () => expect(await tab.typed()).toBe(before + added))
  }
  await tabAfter('open spend.csv | where Un')
  await eventually(async () => expect(await tab.typed()).toContain('price'))
  expect(await tab.run('= 7 | get shop')).toBe('Mart')
  for (const source of [
    'range 1 1000000000000 | where it < 0',
    'touch ran',
    'mine',
    '[1] | map fn n: echo a | save ran end',
  ]) {
    await Promise.all([tab.page.waitForResponse(/columns/), tabAfter(`${source} | get `)])
    expect(await fleet.tab.value('ls | get name')).not.toContain('ran')
  }
})

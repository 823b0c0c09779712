import { afterAll, beforeAll, expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import { decode, encode } from 'fast-png'
import { launchBrowser } from '../../support/browser'
import { useFleet } from '../../support/fleet'
import { filesOf } from '../../support/manual'
import { PHONE } from '../../support/use-browser'
import { eventually, until } from '../../support/wait'

const fleet = useFleet()
const GAME = `// A NOTE TO SELF
import { load, save } from '@/shared/game'
export const game = true
save('plays', (window.plays = load('plays', 0) + 1))
export function update(delta, input) {
  window.keys = [...(window.keys ?? []), ...input.justPressed]
  while (input.pressed.has('q')) {}
}
export function draw(game) { game.clear(5) }`

const PICTURE = encode({ width: 3, height: 1, channels: 1, data: new Uint8Array(3) })
const ART = `
import { loadSprites } from '@/shared/game'
import art from './art.png'
window.art = (await loadSprites(art))[0].width`

const statusOf = async (app, path = '/') => (await fleet.app(app, path)).status
const urlOf = (app) => `http://${app}.localhost:${fleet.env.NOSE_HTTP_PORT}/`
const shows = (page, name, value) => eventually(async () => expect(await page.evaluate(name)).toEqual(value))
let browser = null

async function visit(app, options = {}) {
  const page = await (await browser.newContext(options)).newPage()
  await page.goto(urlOf(app))
  return page
}

beforeAll(async () => {
  browser = await launchBrowser()
  fleet.write({
    'solo/bin/one.ts': `${GAME}\nimport './where.cjs'\nwindow.where = __dirname`,
    'solo/bin/where.cjs': 'window.places = () => [__filename, require.resolve("./where.cjs")]',
    'solo/bin/tool.ts': 'export default () => "game"',
    'solo/notes.txt': 'mine',
    'root/bin/mine.ts': GAME,
  })
})
afterAll(() => browser.close())

test('only a project’s own games are served, and only as bundles', async () => {
  const code = await fleet.page('solo', '/one/game.js')
  expect(code).toContain('plays')
  for (const hidden of ['A NOTE', fleet.dir, 'sourceMappingURL']) expect(code).not.toContain(hidden)
  const paths = ['/bin/one.ts', '/one/source.map', '/notes.txt', '/tool/game.js', '/mine/game.js', '/snake/']
  for (const path of paths) expect([path, await statusOf('solo', path)]).toEqual([path, 404])
  expect([await statusOf('root'), await statusOf('root', '/mine/game.js')]).toEqual([404, 404])
  const { icons } = JSON.parse(await fleet.page('solo', '/manifest.webmanifest'))
  expect(decode(await (await fleet.app('solo', icons[0].src)).arrayBuffer()).width).toBe(512)
})

test('a project from before the upgrade waits for serve, and a page takes the games’ place', async () => {
  fleet.write({ 'old/readme.txt': '' })
  await statusOf('old')
  await Bun.write(fleet.state('projects/old/waiting.json'), '{}')
  fleet.write({ 'old/bin/one.ts': GAME })
  expect([await statusOf('old', '/one/'), await fleet.page('old')]).toEqual([
    404,
    expect.stringContaining('serve old'),
  ])
  await fleet.tab.text('serve old')
  expect(await statusOf('old', '/one/')).toBe(200)
  fleet.write({ 'old/pub/index.html': 'a page' })
  await eventually(async () => expect(await statusOf('old', '/one/game.js')).toBe(404))
})

test('a bundle holds no secret, and no file from outside the project', async () => {
  const importing = (path) => `export { default as draw } from '${path}'\nexport const game = true`
  fleet.write({
    'leaky/.env': 'KEY=a-long-secret',
    'leaky/bin/out.ts': importing('../../solo/bin/tool'),
    'leaky/bin/env.ts': importing('../.env'),
    'leaky/bin/told.ts': `${GAME}\nconsole.log('another-long-secret')`,
  })
  await fleet.tab.text('project leaky; "another-long-secret" | secret set TOKEN; project root')
  for (const name of ['out', 'env', 'told'])
    expect([name, await statusOf('leaky', `/${name}/game.js`)]).toEqual([name, 500])
  expect((await fleet.tab.value('logs leaky')).join()).toContain('outside the project')
})

test('a phone plays with the pad, keeps its saves, and plays offline until it learns of private', async () => {
  fleet.write({ 'duo/bin/one.ts': GAME, 'duo/bin/twö.ts': GAME + ART, 'duo/bin/art.png': PICTURE })
  const page = await visit('duo', PHONE)
  const kept = () => page.evaluate(async () => (await caches.keys()).length)
  await until(() =>
    page.evaluate(async () =>
      (await (await caches.open('nose games 1')).keys()).some(({ url }) => url.includes('/art-')),
    ),
  )
  await page.getByRole('link', { name: 'one' }).tap()
  await shows(page, 'window.plays', 1)
  await page.getByRole('button', { name: 'ArrowUp' }).tap()
  await shows(page, 'window.keys', ['ArrowUp'])
  await page.reload()
  await shows(page, 'window.plays', 2)

  // A share that has ended looks the same: an error that is not from the games.
  await fleet.tab.text('mv ~/duo ~/away')
  await until(async () => (await statusOf('duo')) === 404)
  await page.context().setOffline(true)
  await page.getByRole('button', { name: 'Escape' }).tap()
  await page.getByRole('link', { name: 'twö' }).tap()
  await shows(page, '[window.plays, window.art]', [1, 3])
  await page.context().setOffline(false)
  await page.reload()
  await shows(page, 'window.plays', 2)

  await fleet.tab.text('mv ~/away ~/duo; private duo except=/open')
  for (const path of ['/', '/one/game.js', '/files.json']) expect(await statusOf('duo', path)).toBe(401)
  await page.reload()
  expect(await page.locator('canvas').count()).toBe(0)
  await page.goto(`${urlOf('duo')}open`)
  await until(async () => (await kept()) === 0)
  expect(await page.evaluate(async () => (await navigator.serviceWorker.getRegistrations()).length)).toBe(0)
  await page.context().close()
})

test('the manual’s app has a game on its page, which takes keys only while it has the focus', async () => {
  fleet.write({
    ...filesOf('docs/games.md'),
    'arcade/bin/dodge.ts': GAME + ART,
    'arcade/bin/art.png': PICTURE,
  })
  const page = await visit('arcade')
  await shows(page, '[window.keys, window.art]', [[], 3])
  for (const key of ['a', 'Escape', 'b']) await page.keyboard.press(key)
  await page.locator('canvas').click()
  await page.keyboard.press('c')
  await eventually(async () => expect((await page.evaluate('window.keys')).join('')).toBe('ac'))
  const [download] = await Promise.all([page.waitForEvent('download'), page.keyboard.press('F7')])
  expect(decode(readFileSync(await download.path())).width).toBe(960)
  await page.keyboard.press('q')
  await page.getByText('at bin/dodge.ts:7').waitFor()
  await page.context().close()
})

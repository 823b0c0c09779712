import { expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import { Tab } from '../../../support/browser'
import { useBrowser } from '../../../support/use-browser'
import { eventually, until } from '../../../support/wait'

const { fleet, open } = useBrowser()
const HTML = '<img src=x onerror="window.hacked=1">'

test('the screen is 960×540 scaled to fit, or tall, and the choice is remembered', async () => {
  const tab = await open({ viewport: { width: 1440, height: 1200 } })
  const box = () => tab.page.locator('#screen').boundingBox()
  expect(await box()).toEqual({ x: 0, y: 195, width: 1440, height: 810 })
  await tab.run('mode')
  await eventually(async () => expect((await box()).height).toBe(1200))
  const other = new Tab(await tab.page.context().newPage())
  await other.page.goto(fleet.url)
  expect((await other.page.locator('#screen').boundingBox()).height).toBe(1200)
})

test('text stays text: a file name, a CSV cell, JSON keys and an error', async () => {
  fleet.write({
    [`root/${HTML}`]: '',
    'root/a.csv': `html\n"${HTML.replaceAll('"', '""')}"\n`,
    'root/a.json': JSON.stringify({ html: HTML, script: 'window.hacked=1' }),
  })
  const tab = await open()
  for (const line of [
    'ls',
    'open a.csv',
    'open a.csv | first',
    'open a.json',
    'open a.json | select html',
    'throw (open a.csv).0.html',
    'cat a.json | from json | get html',
  ]) {
    expect([line, await tab.run(line)]).toEqual([line, expect.stringContaining('<img src=x')])
  }
  await tab.run('open a.csv | group-by html | chart key count')
  expect(await tab.page.locator('#scrollback svg').textContent()).toContain('<img src=x')
  expect(
    await tab.page.evaluate(() => [window.hacked, document.querySelectorAll('#scrollback img').length]),
  ).toEqual([undefined, 0])
})

test('ANSI colours are shown, and links can be clicked', async () => {
  fleet.write({
    'root/colours':
      '\x1b[31mred\x1b[0m \x1b[38;2;1;2;3mrgb\x1b[m\x1b[2K see (https://example.test/a?b=1), javascript:alert(1)',
  })
  const tab = await open()
  expect(await tab.run('cat colours')).toBe('red rgb see (https://example.test/a?b=1), javascript:alert(1)')
  expect(
    await tab.page
      .locator('.output span')
      .evaluateAll((spans) => spans.map((span) => getComputedStyle(span).color)),
  ).toEqual(['rgb(255, 165, 158)', 'rgb(1, 2, 3)'])
  expect(await tab.page.locator('.output a').evaluateAll((links) => links.map(({ href }) => href))).toEqual([
    'https://example.test/a?b=1',
  ])
})

test('browser commands run with their imports, and scripts run once', async () => {
  fleet.write({
    'root/lib/word.ts': `export const word = 'imported'`,
    'root/bin/here.ts': `/// <reference lib="dom" />\nimport { word } from '../lib/word'\nexport default (n = 2) => {\n  if (n < 0) throw new Error('negative')\n  localStorage.commands = Number(localStorage.commands ?? 0) + 1\n  return word + ' ' + n + ' ' + location.hostname }`,
    'root/bin/once.ts': `export default () => ({ html: '<b>bold</b>', script: 'localStorage.scripts = Number(localStorage.scripts ?? 0) + 1' })`,
  })
  const tab = await open()
  const { page } = tab
  await tab.run('once; here')
  await page.getByText('imported 2 localhost').waitFor()
  await tab.run('here -1')
  await page.getByText('at ~/root/bin/here.ts:4').waitFor()
  const before = await tab.scrollback()
  await Promise.all([page.waitForEvent('load'), tab.start('reload').catch(() => {})])
  await tab.online()
  expect([
    await tab.scrollback(),
    await page.evaluate(() => [localStorage.scripts, localStorage.commands]),
  ]).toEqual([`${before}\nreload`, ['1', '1']])
})

test('a Problem from a browser command shows its hint, and no stack', async () => {
  fleet.write({
    'root/bin/refuse.ts': `/// <reference lib="dom" />\nimport { Problem } from '@/problem'\nexport default () => { throw new Problem('No tea', 'Try coffee.') }`,
  })
  const tab = await open()
  await tab.run('refuse')
  await eventually(async () => expect(await tab.scrollback()).toEndWith('No tea\nTry coffee.'))
})

test('commands, browser-session, fullscreen and clear', async () => {
  const tab = await open()
  const { page } = tab
  await tab.run('commands')
  await page.getByRole('link', { name: 'tail', exact: true }).click()
  await page.getByText('Usage: tail').waitFor()
  await tab.run('browser-session')
  await page.getByRole('row', { name: 'project root' }).waitFor()
  await tab.run('fullscreen')
  await until(() => page.evaluate(() => document.fullscreenElement !== null))
  await tab.start('clear')
  await eventually(async () => expect(await tab.scrollback()).toBe(''))
})

test('a dropped file is uploaded, asks before it replaces one, and can be downloaded', async () => {
  const tab = await open()
  const bytes = Buffer.from(Array.from({ length: 300_000 }, (_, i) => i % 251))
  await tab.drop('dropped é.bin', bytes)
  await tab.page.getByText('Saved ~/root/dropped é.bin').waitFor()
  await tab.drop('dropped é.bin', 'other')
  await tab.page.getByLabel('Replace it?').fill('n')
  await tab.press('Enter')
  await tab.page.getByText('Left as it was').waitFor()
  const [download] = await Promise.all([
    tab.page.waitForEvent('download'),
    tab.run("download 'dropped é.bin'"),
  ])
  expect([download.suggestedFilename(), readFileSync(await download.path()).equals(bytes)]).toEqual([
    'dropped é.bin',
    true,
  ])
})

test('a reload and a restarted gateway come back to the same session, with a command still running', async () => {
  const tab = await open()
  await tab.run('mkdir -p deep; cd deep; x = 7')
  const line = "i = 0; while (ls | length) = 0: i = i + 1; print 'n$i'; sleep 0.02 end"
  await tab.start(line)
  const count = async () => (await tab.scrollback()).match(/^n\d+$/gm)?.length ?? 0
  for (const upset of [() => tab.page.reload(), () => fleet.kill('gateway'), () => fleet.restart('caddy')]) {
    const before = await until(count)
    await upset()
    await until(async () => (await count()) > before + 20)
  }
  fleet.write({ 'root/deep/stop': '' })
  const [x, total] = (await tab.run("'$x $i'")).split(' ')
  expect([x, (await tab.scrollback()).match(/^n\d+$/gm)]).toEqual([
    '7',
    Array.from({ length: Number(total) }, (_, i) => `n${i + 1}`),
  ])
  expect(await tab.page.locator('#status .folder').innerText()).toBe('~/root/deep')
})

test('a line typed while offline runs once, when the tab is back', async () => {
  const tab = await open()
  const pid = await fleet.pidOf('gateway')
  process.kill(pid, 'SIGSTOP')
  await tab.start('echo once | save -a typed.txt')
  process.kill(pid, 'SIGKILL')
  expect(await tab.run('cat typed.txt')).toBe('once')
})

test('a duplicated tab becomes a session of its own', async () => {
  const tab = await open()
  await tab.run('mine = 1')
  // A page that is opened like this gets a copy of the session's storage, as a duplicate does.
  const [page] = await Promise.all([
    tab.page.context().waitForEvent('page'),
    tab.page.evaluate(() => void window.open('/')),
  ])
  const copy = await new Tab(page).online()
  expect([await copy.scrollback(), await copy.run('vars'), await tab.run('mine')]).toEqual([
    '',
    '(empty)',
    '1',
  ])
})

test('endless output leaves the page responsive and bounded', async () => {
  const tab = await open()
  const entry = await tab.start('for i in (range 1 1000000000): print i end')
  await tab.page.getByText('no longer on the page').waitFor({ state: 'attached' })
  await tab.type('still typing')
  expect(await tab.typed()).toBe('still typing')
  await tab.press('Control+c')
  await until(async () => (await entry.getAttribute('data-status')) === 'failed')
  expect((await tab.scrollback()).split('\n').length).toBeLessThan(21_000)
})

test('the owner’s own C64 Pro Mono is used when it is there', async () => {
  const tab = await open()
  fleet.write({
    'root/C64_Pro_Mono-STYLE.woff2': readFileSync(
      require.resolve('@fontsource-variable/sixtyfour/files/sixtyfour-latin-scan-normal.woff2'),
    ),
  })
  await tab.page.reload()
  expect(
    await until(() =>
      tab.page.evaluate(
        () => [...document.fonts].find(({ family }) => family.includes('C64 Pro Mono'))?.status,
      ),
    ),
  ).toBe('loaded')
})

// The editor and the embedded browser.

import { expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import { useBrowser } from '../../../support/use-browser'
import { eventually } from '../../../support/wait'

const { fleet, open } = useBrowser()
const onDisk = (name) => readFileSync(`${fleet.dir}/root/${name}`)

async function editing(name, tab?) {
  const opened = tab ?? (await open())
  await opened.run(`edit ${name}`)
  await opened.page.locator('.editor .cm-focused').waitFor()
  return opened
}

async function save(tab) {
  await tab.press('Control+s')
  await tab.page.locator('.note').getByText('Saved', { exact: true }).waitFor()
}

test('each language is highlighted, and search finds', async () => {
  const files = {
    'a.ts': 'let a: number',
    'a.jsx': 'let a = <b />',
    'a.shrimp': 'ls',
    'a.html': '<b>',
    'a.css': 'a { top: 0 }',
    'a.json': '[1]',
    'a.md': '# find me',
  }
  const tab = await open()
  for (const [name, text] of Object.entries(files)) {
    fleet.write({ [`root/${name}`]: text })
    await editing(name, tab)
    await tab.page.locator('.editor [class*=tok-]').first().waitFor()
    if (name !== 'a.md') await tab.press('Escape')
  }
  await tab.press('Control+f', 'm', 'e')
  expect(await tab.page.locator('.cm-searchMatch').innerText()).toBe('me')
})

test('a file keeps its line ends and encoding', async () => {
  const files = {
    'wide.txt': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'old.txt': (text) => Buffer.from(text, 'latin1'),
    'mixed.txt': (text) => Buffer.from(`${text}a\r\nb\n`),
  }
  const tab = await open()
  for (const [name, saved] of Object.entries(files)) {
    fleet.write({ [`root/${name}`]: saved('café\n') })
    await editing(name, tab)
    await tab.type('é')
    await tab.press('Enter')
    await save(tab)
    expect(onDisk(name)).toEqual(saved('é\ncafé\n'))
    await tab.press('Escape')
  }
})

test('a change on disk is warned of, and overwritten only when asked', async () => {
  fleet.write({ 'root/shared.txt': 'first' })
  const tab = await editing('shared.txt')
  await tab.type('mine ')
  fleet.write({ 'root/shared.txt': 'theirs' })
  await tab.page.getByText('changed on disk').waitFor()
  await Promise.all([
    tab.page.waitForResponse((response) => response.status() === 409),
    tab.press('Control+s'),
  ])
  expect(String(onDisk('shared.txt'))).toBe('theirs')
  await tab.page.getByRole('button', { name: 'Overwrite it' }).click()
  await eventually(() => expect(String(onDisk('shared.txt'))).toBe('mine first'))
})

test('unsaved text lasts through a lost connection and a reload, and leaving asks', async () => {
  const tab = await editing('draft.txt')
  await tab.type('precious')
  await tab.page.context().setOffline(true)
  await tab.press('Control+s')
  await tab.page.getByText('Not saved').waitFor()
  await tab.page.context().setOffline(false)
  await tab.page.reload()
  await tab.page.getByText('unsaved text is back').waitFor()
  await tab.press('Escape')
  await tab.page.getByRole('button', { name: 'Save and close' }).click()
  await tab.page.locator('.editor').waitFor({ state: 'detached' })
  expect(await tab.run('cat draft.txt')).toBe('precious')
})

test('browse shows the project’s app, with back, forward, reload and close', async () => {
  fleet.write({
    'site/pub/index.html': '<h1>one</h1><a href="/two">next</a>',
    'site/pub/two.html': '<h1>two</h1>',
    'other/pub/index.html': '<h1>other</h1>',
  })
  // At this size the screen is not scaled, and Playwright misplaces its clicks in a scaled frame.
  const tab = await open({ viewport: { width: 960, height: 540 } })
  const { page } = tab
  await page.getByText('root', { exact: true }).waitFor()
  await tab.run('project site; browse')
  const frame = page.frameLocator('iframe')
  const sees = (text) => frame.getByRole('heading', { name: text }).waitFor()
  const click = (name) => page.getByRole('button', { name }).click()
  await frame.getByText('next').click()
  await sees('two')
  await click('Back').then(() => sees('one'))
  await click('Forward').then(() => sees('two'))
  await page.getByLabel('Address').fill('other')
  await page
    .getByLabel('Address')
    .press('Enter')
    .then(() => sees('other'))
  fleet.write({ 'other/pub/index.html': '<h1>changed</h1>' })
  await click('Reload').then(() => sees('changed'))

  const reach = () =>
    [() => parent.localStorage.token, () => (top.location = 'about:blank')].map((attempt) => {
      try {
        return attempt()
      } catch {
        return 'refused'
      }
    })
  expect(await frame.locator('body').evaluate(reach)).toEqual(['refused', 'refused'])
  await click('Close')
  expect(await tab.run('echo back')).toBe('back')
})

test('a site that refuses framing is offered in a new tab, and the terminal is never framed', async () => {
  const site = Bun.serve({
    hostname: '127.0.0.1',
    port: 0,
    fetch: () => new Response('no', { headers: { 'x-frame-options': 'DENY' } }),
  })
  const tab = await open()
  await tab.run(`browse ${site.url}`)
  expect(await tab.page.getByRole('link', { name: 'Open it in a new tab' }).getAttribute('href')).toBe(
    site.url.href,
  )
  await tab.press('Escape')
  for (const [address, why] of [
    [fleet.url, 'inside itself'],
    ['javascript:alert', 'not a web address'],
  ])
    await tab.run(`browse ${address}`).then(() => tab.page.getByText(why).waitFor())
  site.stop(true)
})

// The embedded browser.

import { expect, test } from 'bun:test'
import { useBrowser } from '../../../support/use-browser'

const { fleet, open } = useBrowser()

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

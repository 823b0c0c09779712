import { expect, test } from 'bun:test'
import { PASSWORD } from '../../../support/fleet'
import { useBrowser } from '../../../support/use-browser'

const { fleet, stranger } = useBrowser({ NOSE_PASSWORD: '' })

test('the link that npm start prints logs you in, and nothing loads from another site', async () => {
  const tab = await stranger()
  const hosts = new Set()
  tab.page.on('request', (request) => hosts.add(new URL(request.url()).host))
  await tab.page.goto(/http:\S+#login=\S+/.exec(fleet.output)[0])
  await tab.online()
  expect(await tab.page.locator('#banner').innerText()).toMatch(
    /NOSE PLUTO[\s\S]*\d+M RAM SYSTEM[\s\S]*mkproject hello[\s\S]*READY\./,
  )
  expect([tab.page.url(), [...hosts].filter(Boolean)]).toEqual([`${fleet.url}/`, [new URL(fleet.url).host]])
})

test('on the LAN: set up, choose a password, make an app, write a command, and log out', async () => {
  const tab = await stranger()
  const { page } = tab
  await page.goto(`http://nose-pluto.local:${fleet.env.NOSE_HTTP_PORT}`)
  await page.getByRole('link', { name: /^https/ }).click()
  await page.getByLabel('Setup code').fill('WRONG')
  await page.getByLabel('password').fill(PASSWORD)
  await tab.press('Enter')
  await page.getByText('Wrong setup code').waitFor()
  await page.getByLabel('Setup code').fill(/Setup code +(\S+)/.exec(fleet.output)[1])
  await tab.press('Enter')
  await tab.online()

  await page.getByRole('link', { name: 'mkproject hello' }).click()
  const [app] = await Promise.all([page.context().waitForEvent('page'), page.locator('#status a').click()])
  expect([await app.locator('h1').innerText(), app.url()]).toEqual([
    'Hello from hello!',
    `https://hello-nose-pluto.local:${fleet.env.NOSE_HTTPS_PORT}/`,
  ])
  expect(await app.evaluate(() => [localStorage.length, document.cookie])).toEqual([0, ''])

  await tab.run('edit bin/hi.ts')
  await page.locator('.editor').waitFor()
  await tab.type("export default () => 'hi from hello'")
  await tab.press('Control+s', 'Escape')
  await page.locator('.editor').waitFor({ state: 'detached' })
  expect(await tab.run('hi')).toBe('hi from hello')

  await page.reload()
  await tab.online()
  await tab.start('logout')
  await page.getByLabel('Password').fill(PASSWORD)
  await tab.press('Enter')
  await tab.online()
  expect(await tab.run('echo back')).toBe('back')
})

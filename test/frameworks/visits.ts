// What a visitor does with each project, in Chromium. `page` has the app's address as its base.

import { expect } from 'bun:test'

const VISITS = {
  async express(page) {
    await page.goto('/')
    // socket.io starts with long polling, and goes on with it in silence if the WebSocket fails.
    await page.getByText('Transport: websocket').waitFor()
    await page.getByLabel('Message').fill('Hello 🦐')
    await page.keyboard.press('Enter')
    await page.getByRole('listitem').getByText('Hello 🦐').waitFor()
    const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"text": "tea"}' }
    expect(
      await page.evaluate(async (options) => (await fetch('/rooms/kitchen', options)).status, post),
    ).toBe(202)
    await page.getByText('kitchen: tea').waitFor()
  },

  async react(page) {
    await page.goto('/any/path')
    await page.getByRole('heading', { name: 'Bun + React' }).waitFor()
    await page.getByRole('combobox').selectOption('PUT')
    await page.getByRole('button', { name: 'Send' }).click()
    await page.waitForFunction(() => document.querySelector('textarea').value)
    expect(JSON.parse(await page.locator('textarea').inputValue())).toEqual({
      message: 'Hello, world!',
      method: 'PUT',
    })
  },

  async vite(page) {
    await page.goto('/')
    await page.getByRole('button', { name: 'Count is 0' }).click()
    await page.getByText('Count is 1').waitFor()
    await page.getByRole('link', { name: 'Visit Pluto' }).click()
    await page.getByText('This is pluto').waitFor()
    // Only the browser knows this route.
    await page.goto('/planets/mars')
    await page.getByText('This is mars').waitFor()
  },

  async svelte(page) {
    const guessed = () => page.locator('.letter.exact, .letter.close, .letter.missing')
    await page.goto('/', { waitUntil: 'networkidle' })
    await page.getByLabel('Increase the counter by one').click()
    await page.locator('strong:not(.hidden)', { hasText: /^1$/ }).waitFor()
    await page.getByRole('link', { name: 'Sverdle' }).click()
    // SvelteKit refuses a form whose Origin is not the address that it takes for its own.
    for (const key of [...'pluck', 'enter']) await page.locator(`[data-key=${key}]`).click()
    await guessed().nth(4).waitFor()
    // The server renders the guess again, from its cookie.
    expect(await (await page.reload()).text()).toMatch(/class="letter[^"]* (?:exact|close|missing)/)
    expect(await guessed().count()).toBe(5)
  },
}

/** Makes the visit, which must also meet no error, no failed answer and no broken picture. */
export async function visit(browser, name, baseURL) {
  const page = await browser.newPage({ baseURL, ignoreHTTPSErrors: true })
  page.setDefaultTimeout(30_000)
  const { promise: fault, reject } = Promise.withResolvers()
  page.on('pageerror', reject)
  page.on('response', async (response) => {
    if (response.status() < 400) return
    const body = await response.text().catch(() => '')
    reject(new Error(`${response.url()} gave ${response.status()}: ${body.slice(-500)}`))
  })
  const showPictures = () => Promise.all([...document.images].map((image) => image.decode()))
  try {
    await Promise.race([fault, VISITS[name](page).then(() => page.evaluate(showPictures))])
  } finally {
    await page.close()
  }
}

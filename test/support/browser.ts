import { chromium } from 'playwright-core'
import { findChromium } from './tools'
import { until } from './wait'

export async function launchBrowser() {
  const args = [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--disable-quic',
    '--disable-gpu',
    '--host-resolver-rules=MAP *.local 127.0.0.1, MAP *.relay.test 127.0.0.1',
  ]
  return chromium.launch({ executablePath: await findChromium(), args })
}

/** The terminal page, used as a person would. */
export class Tab {
  errors = []

  constructor(readonly page) {
    page.setDefaultTimeout(20_000)
    page.on('pageerror', (error) => this.errors.push(error.message))
    this.prompt = page.locator('#prompt .cm-content')
  }

  static async open(browser, fleet, options = {}) {
    const origins = [{ origin: fleet.url, localStorage: [{ name: 'token', value: await fleet.logIn() }] }]
    const context = await browser.newContext({
      viewport: { width: 1280, height: 720 },
      ignoreHTTPSErrors: true,
      storageState: { cookies: [], origins },
      ...options,
    })
    const tab = new Tab(await context.newPage())
    await tab.page.goto(fleet.url)
    return tab.online()
  }

  async online() {
    await this.page.locator('.connection[data-state=online]').waitFor({ state: 'attached' })
    return this
  }

  type(text) {
    return this.page.keyboard.insertText(text)
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key)
  }

  /** Types key by key, wherever the focus is, and presses Enter. */
  async enter(text) {
    await this.page.keyboard.type(text)
    await this.press('Enter')
  }

  /** What is in the prompt, without the ghost text. */
  typed() {
    return this.prompt.evaluate((content) => {
      const copy = content.cloneNode(true)
      for (const ghost of copy.querySelectorAll('.ghost')) ghost.remove()
      return [...copy.children].map((line) => line.textContent).join('\n')
    })
  }

  /** Enters a line, and gives its entry. */
  async start(line) {
    await this.prompt.focus()
    await this.type(line)
    await this.press('Enter')
    const entries = this.page.locator('.entry:has(.input)')
    return entries.nth((await entries.count()) - 1)
  }

  /** Runs a line to its end, and gives what it showed. */
  async run(line) {
    const entry = await this.start(line)
    await until(async () => ['done', 'failed'].includes(await entry.getAttribute('data-status')))
    return entry.locator('.output').innerText()
  }

  scrollback() {
    return this.page
      .locator('#scrollback')
      .evaluate((log) =>
        [...log.querySelectorAll('.input, .output > *')].map((block) => block.textContent).join('\n'),
      )
  }

  drop(name, bytes) {
    return this.page.evaluate(
      ([fileName, content]) => {
        const dataTransfer = new DataTransfer()
        dataTransfer.items.add(new File([Uint8Array.fromBase64(content)], fileName))
        document
          .querySelector('.paper')
          .dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }))
      },
      [name, Buffer.from(bytes).toString('base64')],
    )
  }

  close() {
    return this.page.context().close()
  }
}

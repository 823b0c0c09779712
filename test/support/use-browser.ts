import { afterAll, afterEach, beforeAll, expect } from 'bun:test'
import { launchBrowser, Tab } from './browser'
import { useFleet } from './fleet'

export const PHONE = { viewport: { width: 390, height: 760 }, isMobile: true, hasTouch: true }

/** A fleet and a Chromium for a test file. Each tab that `open` gives is closed after its test, and must have had no error. */
export function useBrowser(env = {}) {
  const fleet = useFleet(env)
  const tabs = []
  let browser = null
  beforeAll(async () => {
    browser = await launchBrowser()
  })
  afterEach(async () => {
    const closed = tabs.splice(0)
    for (const tab of closed) await tab.close()
    expect(closed.flatMap(({ errors }) => errors)).toEqual([])
  })
  afterAll(() => browser.close())

  const keep = (tab) => tabs[tabs.push(tab) - 1]
  return {
    fleet,
    open: async (options) => keep(await Tab.open(browser, fleet, options)),
    /** A browser that has never logged in. */
    stranger: async () =>
      keep(new Tab(await (await browser.newContext({ ignoreHTTPSErrors: true })).newPage())),
  }
}

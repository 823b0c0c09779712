import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { run } from '../../shared/base/run'
import { INSTALL_DIR } from '../../shared/config/config'
import { typeFiles } from '../../shared/projects/typescript/config'
import { tscPath } from '../../shared/projects/typescript/connection'
import { launchBrowser, Tab } from '../support/browser'
import { editing, keys, languageServers } from '../support/editor'
import { startFleet } from '../support/fleet'
import { scratch, writeFiles } from '../support/scratch'
import { until } from '../support/wait'
import { pssOf } from './peers'
import { inTurns, mb, median, ms, report, same, timed } from './report'

const MISTAKE = "export const count: number = 'none'\n"
/** The services' memory moves by this much between garbage collections, with no editor at all. */
const NOISE_MB = 5

async function guestbookIn(folder) {
  cpSync(join(INSTALL_DIR, 'bin/templates/guestbook'), folder, { recursive: true })
  return writeFiles(folder, { 'index.tsx': MISTAKE + (await Bun.file(`${folder}/index.tsx`).text()) })
}

/** From a key going down until the page has this element, by the page's own clock. */
async function timeFromKey({ page }, key, selector) {
  await page.evaluate((wanted) => {
    window.took = new Promise((resolve) => {
      let start = 0
      addEventListener('keydown', () => (start = performance.now()), { capture: true, once: true })
      new MutationObserver((_, observer) => {
        if (!start || !document.querySelector(wanted)) return
        observer.disconnect()
        resolve(performance.now() - start)
      }).observe(document.body, { childList: true, subtree: true })
    })
  }, selector)
  await page.keyboard.press(key)
  return page.evaluate(() => window.took)
}

export default async function () {
  const [fleet, browser] = await Promise.all([startFleet(), launchBrowser()])
  try {
    await guestbookIn(`${fleet.dir}/book`)
    const copy = await guestbookIn(scratch())
    for (const [path, text] of Object.entries(typeFiles(copy))) await Bun.write(path, text)
    const tab = await Tab.open(browser, fleet)
    await tab.run('project book')
    await fleet.page('book')

    const services = await Promise.all(['gateway', 'shrimp', 'webapps'].map((name) => fleet.pidOf(name)))
    async function idleMemory() {
      await Bun.sleep(15_000)
      return services.reduce((sum, pid) => sum + pssOf(pid), 0)
    }
    async function close() {
      await tab.page.getByRole('button', { name: 'Close' }).click()
      await until(async () => (await languageServers(fleet)).length === 0)
    }
    const before = await idleMemory()

    const [first, cold] = await inTurns(
      5,
      async () => {
        await tab.prompt.focus()
        await keys(tab, 'edit index.tsx')
        const took = await timeFromKey(tab, 'Enter', '.cm-lintRange-error')
        same(await tab.page.locator('.cm-lintRange-error').allTextContents(), ['count'])
        await close()
        return took
      },
      () =>
        timed(async () =>
          same((await run([tscPath(), '-p', copy])).output.match(/error TS\d+/g), ['error TS2322']),
        ),
    )
    report(
      '`edit` to the first error, over a cold tsc',
      first / cold,
      '×',
      { atMost: 3 },
      `${ms(first)}, tsc ${ms(cold)}`,
    )

    await editing('index.tsx', tab)
    await tab.press('Control+End')
    for (const [what, start, key, wanted] of [
      ['a member', 'app', '.', 'basePath'],
      ['a name, with imports', '', 'e', 'entries'],
    ]) {
      const times = []
      for (let round = 0; round < 11; round++) {
        await tab.type(`;${start}`)
        await tab.page.locator('.cm-tooltip-autocomplete').waitFor({ state: start ? 'visible' : 'detached' })
        if (start) await tab.press('Escape')
        await Bun.sleep(600)
        times.push(await timeFromKey(tab, key, '.cm-tooltip-autocomplete'))
        same((await tab.page.locator('.cm-completionLabel').allTextContents()).includes(wanted), true)
        await tab.press('Escape', 'Shift+Home', 'Backspace')
      }
      report(`key to completions: ${what}`, median(times), ' ms', { atMost: 100 })
    }
    report('the language server’s memory', pssOf((await languageServers(fleet))[0].pid) / 1e6, ' MB')
    await close()
    const after = await idleMemory()
    report(
      'idle memory added, once closed',
      (after - before) / 1e6,
      ' MB',
      { atMost: NOISE_MB },
      `${mb(before)} before`,
    )
  } finally {
    await Promise.all([fleet.stop(), browser.close()])
  }
}

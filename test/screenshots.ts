// Takes the pictures in docs/images. Run it with: bun test/screenshots.ts

import { launchBrowser, Tab } from './support/browser'
import { startFleet } from './support/fleet'
import { removeScratch } from './support/scratch'
import { ensureTestTools } from './support/tools'

const SPEND = `date,shop,amount
2026-03-02,Grocer,54.20
2026-03-03,Bakery,8.50
2026-03-05,Books,31.00
2026-03-09,Grocer,61.75
2026-03-11,Garden,24.90
2026-03-14,Books,22.00
2026-03-16,Grocer,47.10
`
const folder = process.argv[2] ?? 'docs/images'

await ensureTestTools()
const [fleet, browser] = await Promise.all([startFleet(), launchBrowser()])
const shoot = ({ page }, name) =>
  page.screenshot({ path: `${folder}/${name}.png`, animations: 'disabled', caret: 'initial' })

async function tour(tab, name) {
  await tab.run(`mkproject ${name}`)
  fleet.write({ [`${name}/spend.csv`]: SPEND })
}

async function play(tab, game, moves) {
  await tab.start(game)
  await tab.page.locator('.game canvas').waitFor()
  await Bun.sleep(500)
  for (const [keys, ms] of moves) {
    for (const key of keys) await tab.page.keyboard.down(key)
    await Bun.sleep(ms)
    for (const key of keys) await tab.page.keyboard.up(key)
  }
  await shoot(tab, game)
  await tab.press('Escape')
}

try {
  const first = await Tab.open(browser, fleet, { viewport: { width: 1920, height: 1080 } })
  await shoot(first, 'first-visit')
  await first.run('')
  await first.page.reload()
  await first.online()
  await tour(first, 'hello')
  await first.run('open spend.csv | where amount > 40')
  await first.run('open spend.csv | where amount > 20 | group-by shop | chart key count')
  await first.type('tail ')
  await shoot(first, 'terminal')

  const tab = await Tab.open(browser, fleet)
  await tab.run('mkproject family guestbook')
  await tab.run('ls | sort sise')
  await tab.run('tail book.ts lnes=3')
  await tab.run('ls')
  await tab.type('s')
  await tab.press('Tab')
  await tab.page.locator('.choices span').first().waitFor()
  await shoot(tab, 'errors')
  await tab.press('Control+c')
  await tab.run('edit index.tsx:23')
  await tab.page.frameLocator('.preview iframe').locator('h1').waitFor()
  await tab.press('End')
  await tab.page.keyboard.type('\nconst name = c.req.')
  await tab.page.locator('.cm-tooltip-autocomplete').waitFor()
  await tab.page.locator('.log [data-kind=request]').first().waitFor()
  await shoot(tab, 'editor')
  await tab.page.getByRole('button', { name: 'Close' }).click()
  await tab.page.getByRole('button', { name: 'Discard' }).click()
  await fleet.app('family', '/sign', {
    method: 'POST',
    body: new URLSearchParams({ name: 'Pluto', message: 'Still a planet to us.' }),
  })
  await tab.run('browse')
  await tab.page.frameLocator('iframe').locator('li').waitFor()
  await shoot(tab, 'browse')
  await tab.press('Escape')
  await play(tab, 'snake', [
    [[' '], 1200],
    [['ArrowUp'], 400],
  ])
  await play(tab, 'breakout', [[[' '], 950]])
  await play(tab, 'platformer', [
    [[' '], 100],
    [['ArrowRight'], 2650],
    [['ArrowRight', ' '], 330],
  ])
  await tab.run('mkproject arcade game; edit bin/dodge.ts:10')
  await tab.page.locator('.nose-game canvas').waitFor()
  await Bun.sleep(3000)
  await shoot(tab, 'painter')
  await tab.press('Escape')
  await Bun.write(`${folder}/cartridge.png`, (await import('../bin/lib/cartridge/label')).drawLabel('snake'))

  const phone = await Tab.open(browser, fleet, {
    viewport: { width: 390, height: 720 },
    deviceScaleFactor: 2,
    isMobile: true,
    hasTouch: true,
  })
  await tour(phone, 'notes')
  await phone.run('open spend.csv | head 3')
  await shoot(phone, 'phone')
  console.log([first, tab, phone].flatMap(({ errors }) => errors).join('\n'))
} finally {
  await Promise.all([browser.close(), fleet.stop()])
  removeScratch()
}

// help, commands, and the links that run a line.

import { expect, test } from 'bun:test'
import { sectionsOf, topics } from '../../../../bin/lib/manual/pages'
import { commandNames } from '../../../../shared/commands/catalog'
import { accessibilityFaults } from '../../../support/axe'
import { PHONE, useBrowser } from '../../../support/use-browser'
import { eventually } from '../../../support/wait'

const { fleet, open } = useBrowser()
const link = (tab, name) => tab.page.locator('#scrollback').getByRole('link', { name, exact: true }).last()

test.each([
  ['a desktop', {}],
  ['a phone', PHONE],
])('help is one screen on %s, and leads to the rest', async (_, device) => {
  const tab = await open(device)
  await tab.enter('help')
  await link(tab, 'webapps').waitFor()
  const [paper, entry] = await Promise.all(
    ['.paper', '.entry'].map((part) => tab.page.locator(part).boundingBox()),
  )
  const prompt = await tab.prompt.boundingBox()
  expect(prompt.y + prompt.height - entry.y).toBeLessThan(paper.height)
  await link(tab, 'files').click()
  await link(tab, 'touch').click()
  await tab.page.getByText('Usage: touch').waitFor()
  await link(tab, 'webapps').click()
  const title = tab.page.getByRole('heading', { name: 'Webapps' })
  await eventually(async () => expect((await title.boundingBox()).y).toBeWithin(0, 100))
  expect(await tab.page.locator('.paper').evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0)
  expect(await accessibilityFaults(tab.page)).toEqual([])
})

test('help and commands are tables in a pipe, and every command has a group', async () => {
  const names = [...commandNames('no-such-project')].filter((name) => name !== 'mine')
  fleet.write({ 'extra/bin/mine.ts': '// Mine.\nexport default () => 1' })
  const tab = await fleet.client()
  expect(await tab.value('commands | length')).toBe(names.length)
  expect(await tab.value('help | get name')).toEqual(names)
  expect((await tab.text('help')).split(/\s+/)).toEqual(
    expect.arrayContaining([...names, 'shrimp', 'games.md']),
  )
  expect(await tab.value('project extra; commands yours')).toEqual([
    { name: 'mine', group: 'yours', does: 'Mine.' },
  ])
  expect(await tab.error('commands nothing')).toContain('The groups are: yours, files')
})

test('help shows a command before a page, and searches both', async () => {
  const { tab } = fleet
  expect(await tab.value('help games')).toBe(await tab.value('games --help'))
  expect(await tab.text('help games.md')).toStartWith('# Games')
  expect(await tab.text('help webapps data and secrets')).toMatch(/^## Data and secrets(?!.*\n## )/s)
  expect(await tab.text('help SQLite')).toContain('dataPath')
  expect(await tab.value('help temperature | get name')).toContain('sys')
  expect(await tab.error('help webaps')).toContain('Did you mean webapps?')
  for (const word of ['../README', '__proto__', "'([['"])
    expect(await tab.error(`help ${word}`)).toStartWith('No command or page mentions')
})

test('every section has a line that shows it, and so has every link between pages', async () => {
  const lines = new Set(
    topics()
      .flatMap(sectionsOf)
      .map(({ topic, slug }) => `help ${topic}.md ${slug}`.trim()),
  )
  const broken = []
  for (const line of lines) {
    const { output } = await fleet.tab.run(line)
    if (!output.html?.startsWith('<div class="manual page">')) broken.push(line)
    for (const [, target] of output.html?.matchAll(/href="#(help \S+\.md[^"]*)"/g) ?? [])
      if (!lines.has(target)) broken.push(`${line} links to ${target}`)
  }
  expect(broken).toEqual([])
})

test('a click puts an example in the prompt, and does not run it', async () => {
  const tab = await open()
  await tab.enter('help shrimp pipes')
  await tab.page.locator('pre .example').first().click()
  expect(await tab.typed()).toMatch(/^\[\[shop=Mart.*\nopen spend.csv \| where amount > 20 .* sum$/)
  expect(await tab.page.locator('.entry').count()).toBe(1)
  expect(await tab.run('')).toEndWith('53')
})

test('a #line link that a command took from data only goes to the prompt', async () => {
  const body = `export default (url: string) => <p><a href="#echo own">own</a> <a class="x" href={url}>theirs</a></p>`
  fleet.write({ 'root/bin/server.tsx': body, 'root/bin/page.tsx': `/// <reference lib="dom" />\n${body}` })
  const tab = await open()
  for (const name of ['server', 'page']) {
    await tab.press('Control+u', 'Control+l')
    await tab.enter(`${name} '#touch stranger'`)
    await link(tab, 'own').click()
    await link(tab, 'theirs').click()
    expect(await tab.typed()).toBe('touch stranger')
    await eventually(async () => expect(await tab.scrollback()).toEndWith('echo own\nown'))
  }
})

test('a #line link runs from a command’s markup, and from nowhere else', async () => {
  const html =
    '<a href="#echo 100% sure">raw</a> <a href="#echo%20coded">coded</a> <a href="#end">jump</a><i id="end"></i>'
  fleet.write({
    'root/bin/menu.ts': `export default () => ({ html: ${JSON.stringify(html)} })`,
    'root/menu.json': JSON.stringify({ html }),
  })
  const tab = await open()
  await tab.run('open menu.json')
  await tab.run('cat menu.json')
  expect(await tab.page.locator('#scrollback a').count()).toBe(0)
  await tab.page.goto(`${fleet.url}/#echo address`)
  await tab.run('menu')
  for (const name of ['jump', 'raw', 'coded']) await link(tab, name).click()
  expect(
    (await tab.page.locator('.entry .input').allInnerTexts()).slice(2).map((line) => line.trim()),
  ).toEqual(['menu', 'echo 100% sure', 'echo coded'])
})

// The editor, typed in key by key.

import { expect, test } from 'bun:test'
import { readFileSync, rmSync } from 'node:fs'
import { accessibilityFaults } from '../../../support/axe'
import { code, editing, keys, languageServers, save } from '../../../support/editor'
import { PHONE, useBrowser } from '../../../support/use-browser'
import { eventually } from '../../../support/wait'

const { fleet, open } = useBrowser()
const onDisk = (name) => readFileSync(`${fleet.dir}/${name}`, 'utf8')
const shows = (tab, text) => eventually(async () => expect(await code(tab)).toBe(text))
const click = (tab, name) => tab.page.locator('.editor').getByRole('button', { name }).click()
const offered = (tab, text) => tab.page.locator('.editor [aria-selected=true]', { hasText: text }).waitFor()
// Tried again if need be, since axe-core fails when an element that it is looking at is redrawn.
const isAccessible = ({ page }) => eventually(async () => expect(await accessibilityFaults(page)).toEqual([]))
const title = (tab, text) => tab.page.locator('.editor h1', { hasText: text }).waitFor()

const APP = `import { Hono } from 'hono'
import { greet } from './words'

const app = new Hono()
app.get('/', (c) => c.html(<h1>{greet('Pluto')}</h1>))
export default app
`
const WORDS =
  '/** Says hello. <img src=x onerror="document.title=1"> */\nexport const greet = (name: string) => "Hello " + name\n'

async function inApp(name, options?) {
  fleet.write({ [`${name}/index.tsx`]: APP, [`${name}/words.ts`]: WORDS })
  return editing(`~/${name}/index.tsx`, await open(options))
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
    await save(tab, /^Saved$/)
    expect(readFileSync(`${fleet.dir}/root/${name}`)).toEqual(saved('é\ncafé\n'))
    await tab.press('Escape')
  }
})

test('in a table of tabs, Tab types a tab and Enter moves no cell; a guessed encoding is named', async () => {
  fleet.write({ 'root/cells.tsv': Buffer.from('é\tb\n', 'latin1') })
  const tab = await editing('cells.tsv:2', await open())
  await tab.page.locator('.editor .status', { hasText: 'Windows-1252' }).waitFor()
  await tab.press('Tab', '1', 'Enter', '2', 'Tab', '3')
  await shows(tab, 'é\tb\n\t1\n2\t3')
})

test('unsaved text lasts through a lost connection and a reload, and leaving asks', async () => {
  const tab = await editing('draft.txt', await open())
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

test('what is typed key by key is what the file holds, AltGr characters included', async () => {
  const tab = await open()
  for (const [name, text] of [
    ['tags.tsx', 'const a = [<h2 id="b">Hi</h2>, <br />]\nexport default a\n'],
    ['tags.html', '<h2>Hi</h2><script>f(<b>1</b>)</script>\n<p>a</p>'],
    ['tags.md', '- <b>Hi</b>\n- two'],
  ]) {
    await editing(name, tab)
    await keys(tab, text)
    await save(tab, /^Saved/)
    expect(onDisk(`root/${name}`)).toBe(text)
    await tab.press('Escape')
  }
  await editing('altgr.txt', tab)
  // Windows reports AltGr as Ctrl and Alt. Chromium on Linux types nothing for that, so see that no key is taken.
  const taken = await tab.page.evaluate(() =>
    [...'\\{[]}@€sg'].filter((key) => {
      const init = { key, ctrlKey: true, altKey: true, bubbles: true, cancelable: true }
      return !document.activeElement.dispatchEvent(new KeyboardEvent('keydown', init))
    }),
  )
  expect(taken).toEqual([])
})

test('no key that was meant for the text answers a question', async () => {
  fleet.write({ 'root/shared.txt': 'first' })
  const tab = await editing('shared.txt', await open())
  fleet.write({ 'root/shared.txt': 'second' })
  await shows(tab, 'second')
  await keys(tab, 'my')
  fleet.write({ 'root/shared.txt': 'theirs' })
  await save(tab, /changed on disk, so/)
  await keys(tab, ' own\n')
  await tab.press('Escape', 'Escape')
  await tab.page.getByText('shared.txt is not saved').waitFor()
  await keys(tab, ' ')
  await shows(tab, 'my own\n second')
  expect(onDisk('root/shared.txt')).toBe('theirs')

  await save(tab, /changed on disk, so/)
  await tab.press('F6', 'Tab', 'Tab', 'Enter')
  await tab.page
    .locator('.note > span')
    .filter({ hasText: /^Saved/ })
    .waitFor()
  expect(onDisk('root/shared.txt')).toBe('my own\n second')
  rmSync(`${fleet.dir}/root/shared.txt`)
  await tab.page.getByText('no longer on disk').waitFor()
  await save(tab, /^Saved/)
  expect(onDisk('root/shared.txt')).toBe('my own\n second')
})

test('TypeScript: errors, completion with an import, signatures, hover, definition, rename and format', async () => {
  const tab = await inApp('typed')
  const { page } = tab
  await tab.press('Control+End')
  await keys(tab, 'const n:number=dataPa')
  await offered(tab, '@/project')
  await keys(tab, '\n(')
  await page.locator('.cm-lsp-signature', { hasText: '...parts: string[]' }).waitFor()
  await keys(tab, ')')
  await page.locator('.status', { hasText: "1 errorType 'string' is not assignable" }).waitFor()
  await tab.press('Shift+Alt+F')
  await eventually(async () =>
    expect(await code(tab)).toMatch(
      /import { dataPath } from '@\/project'\n.*const n: number = dataPath\(\)/s,
    ),
  )

  await page.locator('.cm-line').getByText('greet', { exact: true }).last().hover()
  await page.locator('.cm-lsp-hover-tooltip', { hasText: 'Says hello' }).waitFor()
  expect(await page.locator('.cm-tooltip img').count()).toBe(0)
  await page.locator('.cm-line').getByText('greet', { exact: true }).last().click()
  await tab.press('F2')
  await keys(tab, 'welcome\n')
  await page.getByText('Renamed in 3 places, in 2 files').waitFor()
  await save(tab, /^Saved, and live, with an error at ~\/typed\/index.tsx:8/)
  expect(onDisk('typed/words.ts')).toBe(WORDS.replace('greet', 'welcome'))
  expect(await fleet.page('typed')).toBe('<h1>Hello Pluto</h1>')
  await tab.press('F12')
  await title(tab, 'words.ts')

  await tab.press('Control+End')
  for (const { pid } of await languageServers(fleet)) process.kill(pid, 'SIGKILL')
  await keys(tab, 'nothing;')
  await page.locator('.status', { hasText: "Cannot find name 'nothing'" }).waitFor()
  await save(tab, /^Saved, but not live/)
  await click(tab, 'Close')
  await eventually(async () => expect(await languageServers(fleet)).toEqual([]))
})

test('a save says that it is live, or shows the error on its line, beside the preview and the log', async () => {
  const tab = await inApp('live')
  const { page } = tab
  const preview = (text) => page.frameLocator('.preview iframe').getByText(text).waitFor()
  await preview('Hello Pluto')
  await tab.press('Control+End')
  await keys(tab, 'const = 1')
  await save(tab, /not live: the old code goes on serving.*~\/live\/index.tsx:7 Syntax error/s)
  expect(await page.locator('.cm-line.faulty').innerText()).toBe('const = 1')
  await isAccessible(tab)

  await tab.press('Shift+Home')
  await keys(tab, "console.log('up'); app.get('/x', () => { throw new Error('Oh no') })")
  await save(tab, /^Saved, and live$/)
  await page.locator('.log [data-kind=out]', { hasText: 'up' }).waitFor()
  await page.getByLabel('Path of the preview').fill('x')
  await tab.press('Enter')
  await page.locator('.fault', { hasText: 'Oh no' }).waitFor()

  await tab.press('Control+p')
  await keys(tab, 'wor\n')
  await title(tab, 'words.ts')
  await page.locator('.log a', { hasText: '~/live/index.tsx:7' }).last().click()
  await title(tab, 'index.tsx')
  await click(tab, 'Close')
  expect(await tab.run('logs live | grep index.tsx')).not.toContain(fleet.dir)
})

test('a save waits for a site’s build, and the preview cannot take the keys', async () => {
  const page = '<input><script>document.querySelector("input").focus()</script>'
  fleet.write({
    'built/package.json': JSON.stringify({ scripts: { build: 'sh make.sh' } }),
    'built/make.sh': `mkdir -p dist; echo '${page}' > dist/index.html\n`,
  })
  await fleet.tab.text('build built')
  const tab = await editing('~/built/make.sh:2', await open())
  await tab.page.frameLocator('.preview iframe').locator('input').waitFor()
  await tab.page.locator('.editor .cm-content:focus').waitFor()
  await keys(tab, 'echo two >> dist/index.html')
  await save(tab, /^Saved, and live$/)
  await tab.page.frameLocator('.preview iframe').getByText('two').waitFor()
  await tab.page.locator('.editor .cm-content:focus').waitFor()
  await keys(tab, '; echo Oh no; exit 1')
  await save(tab, /not live.*Oh no/s)
})

test('files keep their cursor and undo history, and search finds saved and unsaved text', async () => {
  fleet.write({
    'notes/a.txt': 'one\ntwo\nthree',
    'notes/deep/b.txt': 'x\nthe Needle',
    'notes/node_modules/c.txt': 'needle',
  })
  const tab = await editing('~/notes/a.txt:2', await open())
  await keys(tab, 'needle ')
  await tab.press('Control+Shift+F')
  await keys(tab, 'needle')
  await tab.page.getByText('2 lines').waitFor()
  expect(await tab.page.locator('.picker small').allInnerTexts()).toEqual(['a.txt:2', 'deep/b.txt:2'])
  await isAccessible(tab)
  await tab.press('ArrowDown', 'Enter')
  await title(tab, 'b.txt')
  await keys(tab, '!')
  await shows(tab, 'x\nthe !Needle')
  await click(tab, 'a.txt *')
  await title(tab, 'a.txt')
  await keys(tab, '2')
  await shows(tab, 'one\nneedle 2two\nthree')

  await tab.press('Escape')
  await click(tab, 'Discard')
  await editing('~/notes/deep/b.txt', tab)
  await shows(tab, 'x\nthe Needle')
  await tab.press('Control+z')
  await shows(tab, 'x\nthe !Needle')
  await tab.press('Control+p')
  await keys(tab, 'new/c.txt\n')
  await title(tab, 'c.txt (new)')
  await save(tab, /^Saved$/)
  expect(['a.txt', 'deep/b.txt', 'new/c.txt'].map((name) => onDisk(`notes/${name}`))).toEqual([
    'one\ntwo\nthree',
    'x\nthe !Needle',
    '',
  ])
})

test('a preview that takes the focus late gives it back, to the code or to quick-open', async () => {
  fleet.write({
    'thief/pub/index.html':
      '<input><script>onmessage = () => document.querySelector("input").focus()</script>',
  })
  const tab = await editing('~/thief/notes.txt', await open())
  const { page } = tab
  await page.frameLocator('.preview iframe').locator('input').waitFor()
  const isStolenAndBack = async (selector) => {
    await page.evaluate(
      () =>
        new Promise((resume) => {
          addEventListener('blur', resume, { once: true })
          document.activeElement.dispatchEvent(new KeyboardEvent('keydown', { key: 'a', bubbles: true }))
          frames[0].postMessage('', '*')
        }),
    )
    await page.locator(`.editor ${selector}:focus`).waitFor()
  }
  await isStolenAndBack('.cm-content')
  await tab.press('Control+p')
  await isStolenAndBack('.picker input')
  await keys(tab, 'index\n')
  await title(tab, 'index.html')

  // A key that comes while this page is loading puts the loading off.
  const framesAfterKey = await page.evaluate(() => {
    document.querySelector('.preview form').requestSubmit()
    document.activeElement.dispatchEvent(new KeyboardEvent('keydown', { key: 'a', bubbles: true }))
    return frames.length
  })
  expect(framesAfterKey).toBe(0)
  await page.frameLocator('.preview iframe').locator('input').waitFor()
})

test('find and replace take backslashes as typed, and shortcuts work as a Mac reports them', async () => {
  fleet.write({ 'root/paths.txt': 'C:\\new\\table' })
  const tab = await editing('paths.txt', await open())
  const replace = async (wanted, by) => {
    await tab.press('Control+f')
    await keys(tab, wanted)
    await tab.page.locator('input[name=replace]').fill('')
    await keys(tab, by)
    await click(tab, 'replace all')
  }
  await replace('\\new', '\\temp\\\\n')
  await shows(tab, 'C:\\temp\\\\n\\table')
  await tab.page.getByLabel('regexp').check()
  await replace(':.', '\\n')
  await shows(tab, 'C\ntemp\\\\n\\table')
  await tab.press('Escape', 'Control+Shift+f')
  await tab.page.getByPlaceholder('Search root').waitFor()
})

test('unsaved text lasts through a reload though another tab has dropped the draft', async () => {
  const one = await editing('both.txt', await open())
  await keys(one, 'mine')
  // Tabs of one browser share their drafts.
  await one.page.evaluate((path) => localStorage.removeItem(`draft ${path}`), `${fleet.dir}/root/both.txt`)
  await one.page.reload()
  await shows(one, 'mine')
})

test('a save tells of broken JSON and of a job that will never run, and errors have short paths', async () => {
  fleet.write({ 'told/index.ts': 'export default () => 1', 'told/b.bin': Buffer.from([0, 1, 0, 0, 255]) })
  const tab = await open()
  await tab.run('edit ~/told/b.bin')
  await tab.page.getByText('~/told/b.bin is a binary file').waitFor()
  await editing('~/told/a.json', tab)
  await keys(tab, '[1,\n2,]')
  await save(tab, /with an error at ~\/told\/a.json:2: This is not valid JSON/)
  await tab.press('Control+p')
  await keys(tab, 'jobs/n.ts\n')
  await title(tab, 'n.ts')
  await keys(tab, "export const schedule = 'daily'")
  await save(tab, /the job n will not run: bad schedule/)
})

test('a completion within a word does not repeat the rest of it', async () => {
  fleet.write({ 'within/a.ts': 'const longName = 1\nlongName' })
  const tab = await editing('~/within/a.ts:2:5', await open())
  await tab.press('Control+Space')
  await offered(tab, 'longName')
  await tab.press('Tab', ';')
  await shows(tab, 'const longName = 1\nlongName;')
})

test('a Shrimp file has the prompt’s hints, completion and mistakes', async () => {
  const tab = await editing('bin/script.shrimp', await open())
  await keys(tab, 'ls\nrever')
  await tab.press('Tab')
  await shows(tab, 'ls\nreverse')
  await keys(tab, '\ntail ')
  await tab.page.locator('.editor .ghost', { hasText: 'lines' }).waitFor()
  await keys(tab, ')')
  await save(tab, /with an error at ~\/root\/bin\/script.shrimp:3/)
  expect(onDisk('root/bin/script.shrimp')).toBe('ls\nreverse\ntail )')
})

test('places in errors and in the table of check are short links, and a file’s text stays as it is', async () => {
  const mention = `${fleet.dir}/links/bin/boom.ts:2`
  fleet.write({
    'links/bin/boom.ts': "export default () => {\n  throw new Error('Boom')\n}\nexport const n: number = ''",
    'links/note.txt': mention,
  })
  const tab = await open()
  await tab.run('project links')
  expect(await tab.run('cat note.txt')).toBe(mention)
  for (const [line, cursor] of [
    ['boom', /^2:/],
    ['check', /^4:/],
  ]) {
    expect(await tab.run(line)).not.toContain(fleet.dir)
    await tab.page
      .getByRole('link', { name: /^~\/links\/bin\/boom.ts/ })
      .last()
      .click()
    await tab.page.locator('.status').getByText(cursor).waitFor()
    await tab.press('Escape')
  }
})

test('a phone has Tab, arrows, brackets and undo, and shows one part at a time', async () => {
  const tab = await inApp('pocket', PHONE)
  const tap = async (...names) => {
    for (const name of names)
      await tab.page.locator('.editor').getByRole('button', { name, exact: true }).tap()
  }
  await tap('Files', 'words.ts')
  await title(tab, 'words.ts')
  await tap('Down', 'Down', 'Down', 'Down', '{', '}', 'Left', 'Tab')
  await shows(tab, `${WORDS}{  }`)
  await tap('Undo')
  await shows(tab, `${WORDS}{}`)
  await tab.press('Control+f', 'Tab')
  await isAccessible(tab)
  await tap('Preview')
  await tab.page.frameLocator('.preview iframe').getByText('Hello Pluto').waitFor()
})

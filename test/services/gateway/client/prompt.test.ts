import { beforeAll, expect, test } from 'bun:test'
import { PHONE, useBrowser } from '../../../support/use-browser'
import { eventually } from '../../../support/wait'

const { fleet, open } = useBrowser()
const ODD_NAMES = [
  'My File.txt',
  "it's",
  'a[1] (2).txt',
  'q"$x',
  '-dash',
  '007x*',
  'true',
  '12',
  '#hash',
  'é;|',
  '~tilde',
  'back\\slash',
  'n=1',
  '‘curly’',
]

beforeAll(() =>
  fleet.write({
    ...Object.fromEntries(ODD_NAMES.map((name, i) => [`root/odd${i}/${name}`, `content ${i}`])),
    'root/Two Words/inner.txt': 'inner',
    'root/note-a': '',
    'root/note-b': '',
    'garden/x': '',
  }),
)

const shows = (tab, text) => eventually(async () => expect(await tab.typed()).toBe(text))
async function retype(tab, text) {
  await tab.press('Control+a', 'Control+k')
  await tab.type(text)
}

test('highlighting, error marks and hints follow what is typed', async () => {
  const tab = await open()
  const { page } = tab
  await tab.type("echo 'a' )")
  expect(
    await Promise.all(
      ['.tok-command', '.tok-string', '.mistake'].map((kind) =>
        page
          .locator(`#prompt ${kind}`)
          .allInnerTexts()
          .then((texts) => texts.join('')),
      ),
    ),
  ).toEqual(['echo', "'a'", ')'])
  for (const [text, hint] of [
    ['tail ', '[path] [lines=10] [--follow]'],
    ['tail a.txt -f ', '[lines=10]'],
    ['tail lines=', '<number> default 10'],
    ['tail -n ', '<number> default 10'],
    ['ls | tail ', '[lines=10] [--follow]'],
    ['echo (head a ', '[lines=10]'],
  ]) {
    await retype(tab, text)
    expect([text, await page.locator('.ghost').innerText()]).toEqual([text, hint])
  }
})

test('Tab completes commands, flags, variables, projects and paths, ignoring case', async () => {
  const tab = await open()
  await tab.run('answer = 42')
  const cases = [
    ['MKPR', 'mkproject '],
    ['ls | group', 'ls | group-by '],
    ['tail --f', 'tail --follow '],
    ['tail x li', 'tail x lines='],
    ['echo $an', 'echo $answer '],
    ['1 + answ', '1 + answer '],
    ['project gar', 'project garden '],
    ['help unsh', 'help unshare '],
    ['mkproject a gu', 'mkproject a guestbook '],
    ['cat two', "cat 'Two Words/'"],
    ["cat 'Two Words/'i", "cat 'Two Words/inner.txt' "],
    ['cat ~/root/tw', "cat ~/'root/Two Words/'"],
    ['cp x destination=NOT', 'cp x destination=note-'],
  ]
  for (const [before, after] of cases) {
    await retype(tab, before)
    await tab.press('Tab')
    await shows(tab, after)
  }
  expect(await tab.page.getByRole('option').allInnerTexts()).toEqual(['note-a', 'note-b'])
  await tab.press('Tab', 'Tab')
  await shows(tab, 'cp x destination=note-b')
})

test('what Tab inserts parses back to that name', async () => {
  const tab = await open()
  for (const i of ODD_NAMES.keys()) {
    await tab.run(`cd ~/root/odd${i}`)
    await tab.type('cat ')
    await tab.press('Tab')
    await eventually(async () => expect(await tab.typed()).not.toBe('cat '))
    expect(await tab.run('')).toBe(`content ${i}`)
  }
})

test('history lasts, with Up, Down, Ctrl-R, a suggestion and the history command', async () => {
  const first = await open()
  for (const line of ['echo alpha one', 'echo beta', ' echo unkept']) await first.run(line)
  const tab = await open()
  await tab.type('echo al')
  expect(await tab.page.locator('.ghost').innerText()).toBe('pha one')
  await tab.press('ArrowUp', 'ArrowUp')
  await shows(tab, 'echo alpha one')
  await tab.press('ArrowDown', 'ArrowDown', 'ArrowRight')
  await shows(tab, 'echo alpha one')
  await tab.press('Control+c', 'Control+r')
  await tab.type('BET')
  await tab.press('Escape')
  await shows(tab, 'echo beta')
  await tab.press('Control+c')
  expect(await tab.run('history 3')).toBe('echo alpha one\necho beta\nhistory 3')
})

test('Enter continues an open block, and a paste waits for Enter', async () => {
  const tab = await open({ permissions: ['clipboard-read', 'clipboard-write'] })
  await tab.type('if true:')
  await tab.press('Enter')
  await tab.type('echo in')
  await tab.press('Enter')
  await shows(tab, 'if true:\n  echo in\n  ')
  expect(await tab.run('end')).toBe('in')

  await tab.page.evaluate(() => navigator.clipboard.writeText('echo a\r\necho b\r\n'))
  await tab.press('Control+v')
  await shows(tab, 'echo a\necho b\n')
  expect(await tab.run('')).toBe('a\nb')
})

test('Ctrl-C cancels, or copies with a selection, and Ctrl-L clears for good', async () => {
  const tab = await open({ permissions: ['clipboard-read'] })
  const entry = await tab.start('sleep 1000')
  await entry.getByRole('img', { name: 'running' }).waitFor()
  await tab.type('copy me')
  await tab.press('Shift+Home', 'Control+c')
  expect([
    await tab.page.evaluate(() => navigator.clipboard.readText()),
    await entry.getAttribute('data-status'),
  ]).toEqual(['copy me', 'running'])
  await eventually(async () => expect(await tab.page.evaluate(() => String(getSelection()))).toBe(''))
  await tab.press('Control+c', 'Control+u')
  await entry.getByRole('img', { name: 'failed' }).waitFor()
  await tab.press('Control+l')
  await tab.run('echo after')
  await tab.page.reload()
  await tab.online()
  expect(await tab.scrollback()).toBe('echo after\nafter')
})

test('the Enter that confirms IME text does not submit', async () => {
  const tab = await open()
  const devtools = await tab.page.context().newCDPSession(tab.page)
  await tab.type('echo ')
  await devtools.send('Input.imeSetComposition', { text: 'にほん', selectionStart: 3, selectionEnd: 3 })
  await devtools.send('Input.dispatchKeyEvent', {
    type: 'rawKeyDown',
    key: 'Enter',
    code: 'Enter',
    windowsVirtualKeyCode: 229,
  })
  await devtools.send('Input.insertText', { text: '日本' })
  await shows(tab, 'echo 日本')
  expect(await tab.scrollback()).toBe('')
})

test('a hidden answer is never on the page', async () => {
  const tab = await open()
  await tab.start('secret set TOKEN')
  await tab.page.locator('.question input[type=password]').waitFor()
  await tab.type('hunter2')
  await tab.press('Enter')
  await tab.page.getByText('Set TOKEN for root').waitFor()
  await tab.type('echo next')
  expect([await tab.typed(), await tab.page.content()]).toEqual([
    'echo next',
    expect.not.stringContaining('hunter2'),
  ])
})

test('a phone has readable text, a bar of keys, and no corrections', async () => {
  const tab = await open(PHONE)
  const { page } = tab
  const letter = await page.locator('#prompt .mark').boundingBox()
  expect([letter.width / 2, await page.evaluate(() => document.documentElement.scrollWidth)]).toEqual([
    12, 390,
  ])
  expect([
    await tab.prompt.getAttribute('autocapitalize'),
    await tab.prompt.getAttribute('autocorrect'),
  ]).toEqual(['off', 'off'])
  const tap = (name) => page.getByRole('button', { name, exact: true }).tap()
  await tab.type('pw')
  await tap('Tab')
  await shows(tab, 'pwd ')
  await tap('Left')
  await tap('Pipe')
  await shows(tab, 'pwd| ')
  await tap('Ctrl-C')
  await shows(tab, '')
})

test('a keyboard can leave the prompt, and a screen reader has names for its parts', async () => {
  const tab = await open()
  await tab.run('mkproject access')
  await tab.page.locator('#status a').waitFor()
  fleet.write({ 'access/gate': '' })
  const entry = await tab.start('tail -f gate | first; cd bin; cd ..')
  await tab.press('Tab')
  fleet.write({ 'access/gate': 'open\n' })
  await entry.getByRole('img', { name: 'done' }).waitFor()
  expect(await tab.page.evaluate(() => document.activeElement.textContent)).toBe('access.localhost')
  expect(await tab.page.locator('#terminal').ariaSnapshot()).toMatch(
    /log "Output"[\s\S]*img "done"[\s\S]*textbox "Command line"[\s\S]*status: online/,
  )
})

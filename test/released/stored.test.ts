// What the first release stored opens whole: its folders, a backup and a cartridge.

import { afterAll, beforeAll, describe, expect, test } from 'bun:test'
import { existsSync, readFileSync, readlinkSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { launchBrowser, Tab } from '../support/browser'
import { Fleet, fleetSettings } from '../support/fleet'
import { Relay } from '../support/ssh'
import { eventually } from '../support/wait'
import {
  API_KEY,
  filesIn,
  moveRelay,
  newHome,
  OWNER_PASSWORD,
  SESSION,
  sample,
  unpackHome,
  VISITOR_PASSWORD,
} from './samples'
import made from './samples/made.json'

const DIARY = {
  entries: ['It rained'],
  photo: [0, 255, 13, 10],
  mood: { today: 'sunny', week: [1, null, true] },
  key: API_KEY,
  title: 'My $diary',
}

let browser = null
beforeAll(async () => {
  browser = await launchBrowser()
})
afterAll(() => browser.close())

/** A fleet on what `bring` puts into its empty folders, with the relay that the samples were shared through. */
function useSamples(bring) {
  const home = newHome()
  const folders = { NOSE_DIR: join(home, 'nose'), NOSE_STATE: join(home, 'state') }
  const [fleet, relay] = [new Fleet(fleetSettings({ ...folders, NOSE_PASSWORD: '' })), new Relay()]
  beforeAll(async () => {
    writeFileSync(join(relay.sshd.folder, 'host_key'), Buffer.from(made.relay.hostKey, 'base64'), {
      mode: 0o600,
    })
    relay.admit(made.relay.admitted)
    await Promise.all([relay.start(), bring(home, fleet)])
    moveRelay(fleet.state(), made.relay, relay)
    await fleet.start()
    // Only now, so that the fleet checks it against the stored hash.
    fleet.env.NOSE_PASSWORD = OWNER_PASSWORD
    fleet.tab = await fleet.client(undefined, await fleet.logIn())
    await fleet.tab.text('project diary')
  })
  afterAll(async () => {
    await Promise.all([fleet.stop(), relay.stop()])
    rmSync(home, { recursive: true })
  })
  return { fleet, relay }
}

function expectDiaryCode(folder) {
  const source = sample('projects/diary')
  for (const file of filesIn(source))
    expect(readFileSync(join(folder, relative(source, file)))).toEqual(readFileSync(file))
  expect(readFileSync(join(folder, 'a folder/één.txt'), 'utf8')).toBe('second')
  expect(statSync(join(folder, 'run.sh')).mode & 0o100).toBe(0o100)
}

/** What both the folders and a backup hold. */
function testKept({ fleet, relay }) {
  test('projects, with their data, state, secrets and .env', async () => {
    expectDiaryCode(join(fleet.dir, 'diary'))
    expect(readlinkSync(join(fleet.dir, 'diary/link'))).toBe('big.txt')
    expect(await (await fleet.app('diary')).json()).toEqual(DIARY)
    expect(await fleet.tab.value('secret list')).toEqual(['API_KEY'])
  })

  test('the history, the time zone and job runs', async () => {
    expect(await fleet.tab.value('[(history) (timezone)]')).toEqual([made.history, 'Asia/Tokyo'])
    expect(await fleet.tab.value('jobs diary | select job last result')).toEqual(made.jobs)
  })

  test('versions, which can be brought back', async () => {
    expect(await fleet.tab.value('versions')).toMatchObject(made.versions)
    expect(await fleet.tab.value("rollback; cat 'a folder/één.txt'")).toContain('first')
  })

  test('shares come back through the relay, with their password', async () => {
    await eventually(async () =>
      expect(await fleet.tab.value('shares | sort app')).toMatchObject([
        { app: 'diary', status: 'online', password: true },
        { app: 'poster', status: 'online', url: `https://poster.${relay.domain}` },
      ]),
    )
    const headers = { authorization: `Basic ${btoa(`anyone:${VISITOR_PASSWORD}`)}` }
    expect(await (await relay.get('poster')).text()).toContain('Open to all')
    expect((await relay.get('diary')).status).toBe(401)
    expect(await (await relay.get('diary', '/', { headers })).json()).toEqual(DIARY)
  })

  test('a game finds what it saved', async () => {
    const tab = await Tab.open(browser, fleet)
    await tab.run('project diary')
    await tab.run('plays')
    expect(await tab.page.locator('body[data-plays]').getAttribute('data-plays')).toBe('2 Zoë,900')
    await tab.close()
  })

  test('a folder that was no app is neither served nor run', async () => {
    for (const name of ['draft', 'tool']) {
      const response = await fleet.app(name)
      expect([response.ok, await response.text()]).toEqual([false, expect.not.stringContaining('A private')])
    }
    expect(existsSync(join(fleet.dir, 'tool/ran'))).toBe(false)
  })
}

describe('the folders', () => {
  const samples = useSamples((home) => unpackHome(home, made))
  const { fleet } = samples
  let tab = null

  test('a token resumes its session, with its folder, values and scrollback', async () => {
    tab = await fleet.client(SESSION, made.token)
    expect((await tab.next('session:start')).data).toMatchObject({
      project: 'diary',
      cwd: join(fleet.dir, 'diary/a folder'),
      mode: 'tall',
    })
    expect(await tab.next('output', ({ seq }) => seq <= made.logLength)).toMatchObject({
      data: { status: 'ok', output: 'the last line' },
    })
    expect(await tab.value('note')).toBe('buy ink')
  })

  test.each([
    ['plain', [42, -1.5, true, false, null, 'é 🦐\n', [], {}, { a: { b: [1, 2] } }]],
    ["'$(big + 2)'", '9007199254740995'],
    ['[COLOR colt] | grep pattern', ['COLOR']],
    ['lookalike', { record: 1, integer: 2, regex: 3, fn: 4, html: '<b>' }],
    ['listing', [{ name: 'big.txt', size: 2500 }]],
    ['[(greet Ada) (greet Ada greeting=hello)]', ['hi Ada', 'hello Ada']],
    ['rate = 10; scaled 4', 40],
    ['factorial 5', 120],
    ['count-down 50000', 'done'],
    ['deposit 2; balance', 7],
    ['fresh = (account).read; fresh', 0],
    ['adders | map (fn add: add 10 end)', [11, 12]],
    ['shout quiet', 'QUIET'],
    ['next-ticket', 'A-2'],
    ['loops', 24],
    ['[(careful true) (careful false)]', ['no luck', expect.stringContaining('zero')]],
    ['logic 7 4', [7, 4, false, true, true, 3, 11]],
    ['query [[name=Ada age=36] [name=Bob age=50] [name=Cy age=9]]', 'found Ada'],
    ['flagged', [[5], [1], ['één.txt'], ['Color']]],
    ['dropped', 'dropped'],
  ])('its variables: %s', async (line, value) => expect(await tab.value(line)).toEqual(value))

  test('a variable keeps its units, and old and new functions are stored together', async () => {
    expect(await tab.text('listing')).toContain('2.5 kB')
    await tab.text('deposit-twice = fn n: deposit n; deposit n end')
    await fleet.restart('shrimp')
    await fleet.healthy()
    expect(await tab.value('deposit-twice 1; [(balance) (next-ticket)]')).toEqual([9, 'A-3'])
  })

  test('the certificate authority, and an app’s log', async () => {
    expect(await (await fetch(`${fleet.url}/ca.crt`)).text()).toBe(made.certificate)
    expect(await fleet.tab.text('logs diary')).toMatch(/out of ink[\s\S]*The diary was opened/)
  })

  testKept(samples)

  test('the trash', async () =>
    expect(await fleet.tab.value('undelete; cat old/letter.txt')).toContain('Dear Ada'))

  test('a cartridge', async () => {
    await fleet.tab.text(`unpack "${sample('diary.nose.png')}" copy`)
    expectDiaryCode(join(fleet.dir, 'copy'))
    expect(await fleet.tab.value('project copy; next = ticket B; next')).toBe('B-1')
  })
})

describe('a backup', () =>
  testKept(
    useSamples(async (_, fleet) =>
      expect(await fleet.nose(['restore', sample('backup.tar.gz')])).toMatchObject({ errors: '', code: 0 }),
    ),
  ))

// What a project's name carries with it, and what it does not.

import { afterAll, beforeAll, expect, test } from 'bun:test'
import { cpSync, existsSync, renameSync, rmSync } from 'node:fs'
import { useFleet } from '../../support/fleet'
import { Relay } from '../../support/ssh'
import { eventually, until } from '../../support/wait'

const relay = new Relay()
const fleet = useFleet({ NOSE_RELAY: relay.address })
const APP = `import { getState } from '@/state'\nexport default () => \`\${process.env.KEY} \${getState('n')}\``
const KEEP = `import { setState } from '@/state'\nexport default () => setState('n', 7)`
const [WHOLE, CLEAN] = ['sesame 7', 'undefined undefined']

beforeAll(async () => {
  await relay.start()
  relay.admit(await fleet.tab.text(`relay domain=${relay.domain}`))
  fleet.write({
    'root/key': 'sesame',
    'root/bin/keep.ts': KEEP,
    'root/seed/index.ts': APP,
    'seed/index.ts': APP,
  })
  await fleet.tab.text('pack seed')
})
afterAll(() => relay.stop())

async function used(name, more = '') {
  fleet.write({ [`${name}/index.ts`]: APP })
  await fleet.tab.text(`project ${name}; cat ~/root/key | secret set KEY; keep; ${more}; project root`)
}

const shows = (name, text) => eventually(async () => expect(await fleet.page(name)).toBe(text))
const isShared = async (name) => (await fleet.tab.value('shares | get app')).includes(name)
const fromOutside = (name) => relay.get(name).then((answer) => answer.text(), String)
const isPublic = (name) => eventually(async () => expect(await fromOutside(name)).toBe(WHOLE))
const onHost = (name) => `${fleet.dir}/${name}`

test('a new project has nothing of a removed one, and undelete brings that back whole', async () => {
  await used('shop', 'share')
  await isPublic('shop')
  await fleet.tab.text('rm -r ~/shop; mkproject shop')
  expect(await fromOutside('shop')).not.toMatch(/Hello|sesame/)
  expect([await fleet.tab.value('secret list'), await isShared('shop')]).toEqual([[], false])
  await fleet.tab.text('share for=1h; project root; rm -r --permanent ~/shop; undelete')
  await isPublic('shop')
  expect(await fleet.tab.value('shares | where app = shop')).toEqual([
    expect.not.objectContaining({ until: expect.anything() }),
  ])
  expect(existsSync(fleet.state('projects/shop/wall.json'))).toBe(false)
})

test.each([
  ['made', 'mkproject made; project root; cp -f seed/index.ts ~/made; rm ~/made/index.tsx'],
  ['unpacked', 'unpack seed.nose.png unpacked'],
  ['bare', 'mkdir ~/bare/bin; cp seed/index.ts ~/bare'],
  ['copied', 'cp -r seed ~/copied'],
  ['moved', 'cp -r seed spare; mv spare ~/moved'],
])('a project that is %s starts clean, though the last was removed on the host', async (name, line) => {
  await used(name, 'private')
  rmSync(onHost(name), { recursive: true })
  await fleet.tab.text(line)
  await shows(name, CLEAN)
})

test('a new project is not public while the tunnel service has not heard of it', async () => {
  await used('stall', 'share')
  await isPublic('stall')
  const pid = await fleet.pidOf('tunnel')
  process.kill(pid, 'SIGSTOP')
  try {
    await fleet.tab.text('rm -r --permanent ~/stall; cp -r seed ~/stall')
    await shows('stall', CLEAN)
    expect((await relay.get('stall')).status).toBe(404)
  } finally {
    process.kill(pid, 'SIGCONT')
  }
})

test('a rename takes the state along, and the share waits for the old name', async () => {
  await used('fair', 'share')
  await fleet.tab.text('mv ~/fair ~/market; cp -r seed ~/fair')
  await Promise.all([shows('market', WHOLE), shows('fair', CLEAN)])
  expect([await isShared('fair'), await isShared('market')]).toEqual([false, false])
  await fleet.tab.text('rm -r ~/fair; mv ~/market ~/market.old; mv ~/market.old ~/fair')
  await isPublic('fair')
})

test.each(['.synced.tmp', 'staging'])(
  'a folder replaced on the host by %s keeps its data and its share',
  async (copy) => {
    await used('synced', 'share')
    cpSync(onHost('synced'), onHost(copy), { recursive: true })
    if (copy === 'staging') await until(() => existsSync(fleet.state('projects/staging/folder-id')))
    rmSync(onHost('synced'), { recursive: true })
    renameSync(onHost(copy), onHost('synced'))
    expect(await isShared('synced')).toBe(true)
    await isPublic('synced')
  },
)

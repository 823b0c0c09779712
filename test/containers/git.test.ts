// Pushes under Compose, where the gateway, the shrimp service and the app are different users.

import { afterAll, beforeAll, expect, test } from 'bun:test'
import { randomBytes } from 'node:crypto'
import { remoteAndClone } from '../support/checkout'
import { BUILD_MS, Containers } from '../support/compose'
import { appSaying, Laptop, remoteOf } from '../support/git'

const fleet = new Containers((await remoteAndClone()).clone)

beforeAll(async () => {
  await fleet.up()
  fleet.tab = await fleet.client()
}, BUILD_MS)

afterAll(() => fleet.down(), BUILD_MS)

const built = (script) => ({
  'package.json': JSON.stringify({ scripts: { build: script }, dependencies: { motto: 'file:./motto' } }),
  'motto/package.json': '{"name":"motto","version":"1.0.0"}',
  'motto/index.js': `export default 'motto'`,
  'index.ts': `import motto from 'motto'\nexport default async () => motto + (await Bun.file('dist/a.txt').text())`,
})

test('a push with a token is built and goes live, and a bad one changes nothing', async () => {
  const token = await fleet.tab.value('token new ci project=shop')
  const files = { ...built('mkdir -p dist && printf 1 > dist/a.txt'), 'pub/a.bin': randomBytes(2e6) }
  const laptop = await Laptop.with(remoteOf(fleet, 'shop', token), files)
  expect(await laptop.push()).toContain('shop is live')
  expect(await fleet.page('shop')).toBe('motto1')
  expect(await (await laptop.commit(built('exit 3'))).refused()).toContain('The build of shop failed')
  await laptop.commit({ ...files, 'index.ts': 'throw new Error("no till")' })
  expect(await laptop.refused()).toContain('no till')
  expect(await fleet.page('shop')).toBe('motto1')
  await (await laptop.commit(built('mkdir -p dist && printf 2 > dist/a.txt'))).push()
  expect(await fleet.page('shop')).toBe('motto2')
}, 300_000)

test('a project made in the terminal is cloned, and git, bun and clone run there', async () => {
  await fleet.tab.text('mkproject diary api')
  const laptop = await Laptop.cloning(remoteOf(fleet, 'diary'))
  await (await laptop.commit(appSaying('pushed'))).push()
  expect(await fleet.page('diary')).toBe('pushed')
  await fleet.tab.text(
    'git init -q; git add -A; git -c user.name=A -c user.email=a@example.com commit -qm One',
  )
  expect(await fleet.tab.value(`bun --print '6 * 7'`)).toBe('42\n')
  expect(await fleet.tab.text('clone /nose/diary copy')).toContain('It is live')
  expect(await fleet.page('copy')).toBe('pushed')
}, 300_000)

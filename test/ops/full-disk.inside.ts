// Run by namespaces.test.ts with mounts of its own: a whole fleet on a small disk.

import { afterAll, beforeAll, expect, test } from 'bun:test'
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { must } from '../support/checkout'
import { Fleet, fleetSettings } from '../support/fleet'
import { eventually } from '../support/wait'

const fleet = new Fleet(fleetSettings())
const disk = dirname(fleet.dir)
const fill = () => expect(() => writeFileSync(`${disk}/filler`, Buffer.alloc(20_000_000))).toThrow('ENOSPC')
let tab = null

beforeAll(async () => {
  await must(['mount', '-t', 'tmpfs', '-o', 'size=16m', 'small', disk])
  await fleet.start()
  tab = await fleet.client()
  fleet.write({ 'root/precious.txt': 'old', 'app/index.ts': `export default () => 'serving'` })
  await tab.text('kept = 1')
  await fleet.page('app')
})

afterAll(async () => {
  await fleet.stop()
  await must(['umount', '--lazy', disk])
})

test('writes say that the disk is full, and leave the old file', async () => {
  fill()
  for (const line of ['range 1 9999 | save -f precious.txt', 'cp precious.txt copy.txt', 'backup'])
    expect(await tab.error(line)).toMatch(/disk (?:is )?full/i)
  expect(readFileSync(`${fleet.dir}/root/precious.txt`, 'utf8')).toBe('old')
  expect(readdirSync(`${fleet.dir}/root`).sort()).toEqual(['bin', 'precious.txt'])
})

test('apps serve, and the terminal goes on answering', async () => {
  expect((await tab.run(`echo ${'x'.repeat(10_000)}`, { remember: true })).status).toBe('ok')
  await tab.next('notice', ({ data }) => data.startsWith('The disk is full'))
  await fleet.restart('webapps')
  expect(await fleet.page('app')).toBe('serving')
})

test('the owner can make room from the terminal', async () => {
  await tab.text(`rm --permanent ${disk}/filler`)
  expect(await tab.value("'new' | save -f precious.txt; [(cat precious.txt) kept]")).toEqual(['new', 1])
  await eventually(() => expect(fleet.log()).toContain('There is room on the disk again'))
})

test('a fleet that restarts on a full disk is well once there is room', async () => {
  fill()
  for (const name of ['redis', 'gateway', 'shrimp']) process.kill(await fleet.pidOf(name), 'SIGKILL')
  await eventually(() => expect(tab.isReady).toBe(false))
  rmSync(`${disk}/filler`)
  await fleet.healthy()
  expect(await (await fleet.client()).value('cat precious.txt')).toBe('new')
})

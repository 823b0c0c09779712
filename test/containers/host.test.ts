// Settings from .env, and `nose` on the host while the containers are stopped or gone.

import { afterAll, expect, test } from 'bun:test'
import { existsSync, symlinkSync, writeFileSync } from 'node:fs'
import { run } from '../../shared/base/run'
import { INSTALL_DIR } from '../../shared/config/config'
import { remoteAndClone } from '../support/checkout'
import { BUILD_MS, Containers } from '../support/compose'
import { scratch, writeFiles } from '../support/scratch'

const { clone } = await remoteAndClone()
const home = scratch()
const fleet = new Containers(clone, { NOSE_PASSWORD: undefined, XDG_STATE_HOME: home })
symlinkSync(`${INSTALL_DIR}/node_modules`, `${clone}/node_modules`)
/** The `nose` of a host that has Bun, which must find the containers by itself. */
const nose = (...args) =>
  run([process.execPath, '--no-env-file', 'ops/main.ts', ...args], { cwd: clone, env: fleet.env })
let archive = ''

afterAll(() => fleet.down(), BUILD_MS)

test(
  'a password in .env keeps its $, and one image serves every service',
  async () => {
    writeFileSync(`${clone}/.env`, 'NOSE_PASSWORD=abc$def\n')
    await fleet.up()
    expect(await fleet.logIn('abc')).toBeUndefined()
    const tab = await fleet.client(undefined, await fleet.logIn('abc$def'))
    const backup = await tab.value("mkproject kept; 'sesame' | secret set KEY; backup")
    archive = backup.path.replace('/nose', fleet.dir)
    const images = (await fleet.compose('config', '--images')).split('\n')
    expect([...new Set(images)].filter((name) => !/^(?:caddy|redis):/.test(name))).toEqual([fleet.image])
    expect((await nose('status')).code).toBe(0)
  },
  BUILD_MS,
)

test('status shows a container that has stopped, and fails', async () => {
  await fleet.compose('stop', 'gateway')
  expect(await nose('status')).toMatchObject({
    output: expect.stringMatching(/gateway.*Exited/),
    errors: expect.stringContaining('Not running: gateway.'),
    code: 1,
  })
})

test(
  'with the containers gone, a restore goes into their volumes, unless there is another fleet too',
  async () => {
    fleet.closeClients()
    await fleet.compose('down', '-t', '1')
    fleet.dir = fleet.env.NOSE_DIR = scratch()
    const launchers = writeFiles(`${home}/nose-pluto`, { 'redis/users.acl': '' })
    expect((await nose('restore', archive)).errors).toContain('two stopped fleets')
    await run(['rm', '-r', launchers])

    expect(await nose('restore', archive)).toMatchObject({ code: 0 })
    expect(existsSync(launchers)).toBe(false)
    await fleet.healthy(60_000)
    const tab = await fleet.client(undefined, await fleet.logIn('abc$def'))
    expect(await tab.value('project kept; secret list')).toEqual(['KEY'])
  },
  BUILD_MS,
)

import { afterAll, expect, test } from 'bun:test'
import { chmodSync } from 'node:fs'
import { wholePassword } from '../../ops/containers/whole-password'
import { Child } from '../../ops/launcher/child'
import { run } from '../../shared/base/run'
import { INSTALL_DIR } from '../../shared/config/config'
import { fleetSettings, nose, ODD, startFleet } from '../support/fleet'
import { scratch } from '../support/scratch'
import { freePort, until } from '../support/wait'

let fleet = null
afterAll(() => fleet?.stop())

test.each([
  ['NOSE_PASSWORD=abc$def', 'abc', 'abc$def'],
  ['NOSE_PASSWORD="$ecret !"', ' !', '$ecret !'],
  ['NOSE_PASSWORD=$ecret # mine', '', '$ecret'],
  ["NOSE_PASSWORD='abc$def'", 'abc$def', undefined],
  ['NOSE_PASSWORD=abc$$def', 'abc$def', undefined],
  ['NOSE_PASSWORD=$FROM_VAULT', 'hunter22', undefined],
  ['NOSE_PASSWORD=abc$def', 'from the shell', undefined],
  ['', '', undefined],
])('%s, which Compose gave as %j', (dotEnv, gave, whole) => expect(wholePassword(dotEnv, gave)).toBe(whole))

test('doctor says what a rootless engine cannot do', async () => {
  const env = fleetSettings({ NOSE_ENGINE: 'rootless docker', NOSE_LOWEST_PORT: '65535' })
  const { output, code } = await nose(['doctor'], { env })
  expect(output).toMatch(/FIX +Engine: rootless docker may not publish.*\n.*ip_unprivileged_port_start=/)
  expect(output).toMatch(/enable-linger[\s\S]*FIX +Names: .*mDNS.*\n.*NO_DNS=1/)
  expect(code).toBe(1)
})

test('Redis does not get the host’s locale, since from 7.2 it exits if that is not installed', async () => {
  const folder = scratch({ 'redis-server': '#!/bin/sh\necho $LC_ALL' })
  chmodSync(`${folder}/redis-server`, 0o755)
  const env = { PATH: `${folder}:${process.env.PATH}`, LC_ALL: 'xx_YY.UTF-8' }
  expect((await run(['sh', `${INSTALL_DIR}/ops/start-redis`, folder, 'socket'], { env })).output).toBe('C\n')
})

test('a 32-bit system is told so before anything is fetched', async () => {
  const asArm = 'data:text/javascript,Object.defineProperty(process, "arch", { value: "arm" })'
  const { errors } = await run(['node', '--import', asArm, `${INSTALL_DIR}/ops/nose.mjs`], {
    env: process.env,
  })
  expect(errors).toContain('64-bit')
})

test('a service that the system refuses to start is tried again', async () => {
  const [plan, lines] = [{ name: 'x', command: ['echo', 'x'.repeat(3_000_000)], socket: '' }, []]
  const child = new Child(plan, (_, line) => lines.push(line))
  child.start()
  plan.command = ['sh', '-c', 'echo started; exec sleep 60']
  await until(() => lines.includes('started')).finally(() => child.stop())
  expect(lines[0]).toContain('x could not be started')
})

test('with spaces and accents in both folders, and a proxy set, `nose exec` and an app’s WebSocket work', async () => {
  const home = scratch()
  const proxy = `http://127.0.0.1:${freePort()}`
  const proxies = { http_proxy: proxy, HTTP_PROXY: proxy, no_proxy: '', NO_PROXY: '' }
  fleet = await startFleet({ NOSE_DIR: `${home}/${ODD.dir}`, NOSE_STATE: `${home}/${ODD.state}`, ...proxies })
  const env = { ...fleet.env, NOSE_URL: fleet.url }
  expect((await nose(['exec', '1'], { env })).output).toBe('1\n')
  expect((await fleet.nose(['exec', '--json', '1 + 1'])).output.trim()).toBe('2')
  fleet.write({
    'echo/index.ts': `export const websocket = { open: (socket) => socket.send('hi') }
export default (request, server) => void server.upgrade(request)`,
  })
  const socket = new WebSocket(fleet.url.replace('http', 'ws'), { headers: { host: 'echo.localhost' } })
  const first = await new Promise((resolve) => (socket.onmessage = socket.onclose = resolve))
  socket.close()
  expect(first.data).toBe('hi')
})

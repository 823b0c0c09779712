import { afterAll, expect, test } from 'bun:test'
import { wholePassword } from '../../ops/containers/whole-password'
import { fleetSettings, nose, ODD, startFleet } from '../support/fleet'
import { scratch } from '../support/scratch'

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

test('with spaces and accents in both folders, `nose exec` and an app’s WebSocket work', async () => {
  const home = scratch()
  fleet = await startFleet({ NOSE_DIR: `${home}/${ODD.dir}`, NOSE_STATE: `${home}/${ODD.state}` })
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

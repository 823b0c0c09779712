// Debian's Firefox and WebKit. Playwright drives only its own builds of them, so these speak WebDriver:
// WebKit over HTTP, and Firefox over Marionette, which has the same commands on a socket.

import { connect } from 'node:net'
import { scratch } from '../support/scratch'
import { freePort, until } from '../support/wait'

/** Marionette's name for each command, and its path in WebDriver. */
const PATHS = {
  Navigate: 'url',
  ExecuteScript: 'execute/sync',
  PerformActions: 'actions',
  SwitchToFrame: 'frame',
}

/** In a process group of its own, so that its helpers end with it. */
function launch(command) {
  const env = { ...process.env, HOME: scratch() }
  const child = Bun.spawn(command, { env, stdio: ['ignore', 'ignore', 'ignore'], detached: true })
  return () => {
    process.kill(-child.pid, 'SIGTERM')
    return child.exited
  }
}

function resultOf(command, fault, value) {
  if (fault) throw new Error(`${command}: ${fault.error}: ${fault.message}`)
  return value
}

async function marionette(port) {
  const socket = await until(
    () =>
      new Promise((resolve, reject) => {
        const attempt = connect(port, '127.0.0.1').on('error', reject)
        attempt.once('data', () => resolve(attempt))
      }),
    60_000,
  )
  const waiting = []
  let unread = Buffer.alloc(0)
  // Each message is its length, a colon, and JSON.
  socket.on('data', (data) => {
    unread = Buffer.concat([unread, data])
    for (let start = unread.indexOf(':') + 1; start > 0; start = unread.indexOf(':') + 1) {
      const end = start + Number(unread.subarray(0, start - 1))
      if (unread.length < end) return
      const [, id, fault, result] = JSON.parse(unread.subarray(start, end))
      unread = unread.subarray(end)
      waiting[id]([fault, result?.value])
    }
  })
  return async (command, body) => {
    const { promise, resolve } = Promise.withResolvers()
    const message = JSON.stringify([0, waiting.push(resolve) - 1, `WebDriver:${command}`, body])
    socket.write(`${Buffer.byteLength(message)}:${message}`)
    return resultOf(command, ...(await promise))
  }
}

export async function firefox() {
  const port = freePort()
  const preferences = {
    'marionette.port': port,
    // A closed port, so that Firefox's own services reach nothing. Localhost never goes through a proxy.
    'network.proxy.type': 1,
    'network.proxy.http': '127.0.0.1',
    'network.proxy.http_port': freePort(),
    'network.proxy.ssl': '127.0.0.1',
    'network.proxy.ssl_port': freePort(),
    'network.proxy.failover_direct': false,
    'network.proxy.allow_bypass': false,
  }
  const lines = Object.entries(preferences).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});`)
  const profile = scratch({ 'user.js': lines.join('\n') })
  const program = Bun.which('firefox-esr') ?? 'firefox'
  const stop = launch([program, '--headless', '--marionette', '--no-remote', '--profile', profile])
  try {
    const send = await marionette(port)
    await send('NewSession', {})
    return { send, stop }
  } catch (error) {
    await stop()
    throw error
  }
}

export async function webkit() {
  const port = freePort()
  const stop = launch(['xvfb-run', '-a', '-s', '-screen 0 1280x800x24', 'WebKitWebDriver', `--port=${port}`])
  async function post(path, body) {
    const response = await fetch(`http://127.0.0.1:${port}/${path}`, {
      method: 'POST',
      body: JSON.stringify(body),
    })
    const { value } = await response.json()
    return resultOf(path, !response.ok && value, value)
  }
  try {
    await until(() => fetch(`http://127.0.0.1:${port}/status`))
    const { sessionId } = await post('session', { capabilities: {} })
    return { send: (command, body) => post(`session/${sessionId}/${PATHS[command]}`, body), stop }
  } catch (error) {
    await stop()
    throw error
  }
}

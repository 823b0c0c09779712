// A terminal session on a running fleet, for `nose exec` and the upgrade's health check.

import { mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { issueToken, revokeToken } from '../../shared/auth/login'
import { messageOf, Problem } from '../../shared/base/problem'
import { probe } from '../../shared/base/sockets'
import { config } from '../../shared/config/config'
import { socketPath } from '../../shared/config/paths'
import type { Result, ServerMessage } from '../../shared/protocol/messages'
import { notRunning } from '../launcher/control'

/** How long a line waits for a gateway that is restarting. */
const RECONNECT_MS = 15_000

/** `host` stands in for the one that a Unix socket lacks. Links are made from it. */
type Access = {
  url(path: string): Promise<string>
  host?: string
  token: string
  release(): Promise<unknown>
}

export async function gatewaySocket(): Promise<string | undefined> {
  for (const name of ['gateway', 'gateway-2'])
    if ((await probe(socketPath('health', name), 2000)) === 'up') return socketPath('web', name)
  return undefined
}

/** Bun escapes a space or an accent in a ws+unix address and never unescapes it, so such a folder gets a link. */
function plainPathTo(folder: string): string {
  if (/^[\w./-]+$/.test(folder)) return folder
  const scratch = mkdtempSync('/tmp/nose-exec-')
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))
  symlinkSync(folder, join(scratch, 'web'))
  return join(scratch, 'web')
}

/** Logs in by writing a token file. Whoever can write NOSE_STATE needs no password. */
async function ownFleet(): Promise<Access> {
  if (!(await gatewaySocket())) throw notRunning()
  const token = await issueToken()
  const first = socketPath('web', 'gateway')
  const folder = plainPathTo(dirname(first))
  const url = async (path: string): Promise<string> =>
    `ws+unix://${join(folder, basename((await gatewaySocket()) ?? first))}:${path}`
  return { url, token, host: `localhost:${config().httpPort}`, release: () => revokeToken(token) }
}

async function otherFleet(address: string): Promise<Access> {
  const { password } = config()
  if (!/^https?:\/\//.test(address) || !URL.canParse(address))
    throw new Problem(`NOSE_URL is "${address}", but it must be like https://nose-pluto.local`)
  if (!password) throw new Problem('NOSE_URL is set, so NOSE_PASSWORD must be too')
  const response = await fetch(new URL('/api/login', address), {
    method: 'POST',
    body: JSON.stringify({ password }),
    signal: AbortSignal.timeout(RECONNECT_MS),
  }).catch((error) => {
    const hint = /cert/i.test(messageOf(error))
      ? 'Name the fleet’s CA certificate in NODE_EXTRA_CA_CERTS.'
      : undefined
    throw new Problem(`Cannot reach ${address}: ${messageOf(error)}`, hint)
  })
  const { token, error } = await response.json().catch(() => ({}))
  if (!token) throw new Problem(`Cannot log in to ${address}: ${error ?? `it answered ${response.status}`}`)
  return {
    token,
    url: async (path) => new URL(path, address).href.replace(/^http/, 'ws'),
    release: () =>
      fetch(new URL('/api/logout', address), {
        method: 'POST',
        headers: { authorization: `Bearer ${token}` },
      }).catch(() => {}),
  }
}

export type Listener = (message: ServerMessage, send: (request: object) => void) => void

/** Runs one line in a session of its own, and reconnects if the gateway restarts. */
export async function runRemotely(
  source: string,
  json: boolean,
  listener: Listener = () => {},
): Promise<Result> {
  const access = await (process.env.NOSE_URL ? otherFleet(process.env.NOSE_URL) : ownFleet())
  const session = `exec-${crypto.randomUUID()}`
  let socket: WebSocket
  let result: Result | undefined
  let after = 0
  const send = (request: object): void =>
    void (socket.readyState === WebSocket.OPEN && socket.send(JSON.stringify(request)))
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => send({ type: 'cancel' }))

  function receive(message: ServerMessage): void {
    if (message.type === 'session:start' && message.upTo < after)
      throw new Problem('This line was cut off: Redis lost its session')
    after = ('seq' in message && message.seq) || after
    if (message.type !== 'output') return listener(message, send)
    result = message.data
    send({ type: 'session:end' })
    socket.close()
  }

  try {
    for (let heardAt = Date.now(); Date.now() - heardAt < RECONNECT_MS; await Bun.sleep(100)) {
      const headers = { authorization: `Bearer ${access.token}`, ...(access.host && { host: access.host }) }
      socket = new WebSocket(await access.url(`/ws?session=${session}&after=${after}`), { headers } as never)
      await new Promise((closed, failed) => {
        socket.onopen = () =>
          after === 0 && send({ type: 'input', id: '1', key: session, data: source, json })
        socket.onmessage = ({ data }) => Promise.try(receive, JSON.parse(data)).catch(failed)
        socket.onclose = closed
        socket.addEventListener('open', () => socket.addEventListener('close', () => (heardAt = Date.now())))
      })
      if (result) return result
    }
    throw new Problem('The fleet stopped answering before the line had ended')
  } finally {
    await access.release()
  }
}

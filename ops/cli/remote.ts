// A terminal session on a running fleet, for `nose exec`, `nose shell` and the upgrade's health check.

import { mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { issueToken, revokeToken } from '../../shared/auth/login'
import { messageOf, Problem } from '../../shared/base/problem'
import { probe } from '../../shared/base/sockets'
import { config } from '../../shared/config/config'
import { socketPath } from '../../shared/config/paths'
import type { Result, ServerMessage, SessionState } from '../../shared/protocol/messages'
import { notRunning } from '../launcher/control'
import { beforeOutputEnds } from './console'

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

async function otherFleet(address: string, askPassword?: () => Promise<string>): Promise<Access> {
  if (!/^https?:\/\//.test(address) || !URL.canParse(address))
    throw new Problem(`NOSE_URL is "${address}", but it must be like https://nose-pluto.local`)
  const url = async (path: string): Promise<string> => new URL(path, address).href.replace(/^http/, 'ws')
  const named = process.env.NOSE_TOKEN
  const password = named ? undefined : (config().password ?? (await askPassword?.()))
  if (!named && !password)
    throw new Problem('NOSE_URL is set, so NOSE_PASSWORD must be too', 'Or set NOSE_TOKEN.')
  const response = await fetch(new URL(named ? '/api/token' : '/api/login', address), {
    ...(named
      ? { headers: { authorization: `Bearer ${named}` } }
      : { method: 'POST', body: JSON.stringify({ password }) }),
    // The WebSocket goes direct, and the password is not for the host's http_proxy to see.
    proxy: false,
    signal: AbortSignal.timeout(RECONNECT_MS),
  }).catch((error) => {
    const hint = /cert/i.test(messageOf(error))
      ? 'Name the fleet’s CA certificate in NODE_EXTRA_CA_CERTS.'
      : undefined
    throw new Problem(`Cannot reach ${address}: ${messageOf(error)}`, hint)
  })
  if (named && response.status === 401)
    throw new Problem(`${address} does not know NOSE_TOKEN, or it is only for git`)
  if (named && response.ok) return { token: named, url, release: async () => {} }
  const { token, error } = await response.json().catch(() => ({}))
  if (!token) throw new Problem(`Cannot log in to ${address}: ${error ?? `it answered ${response.status}`}`)
  return {
    token,
    url,
    release: () =>
      fetch(new URL('/api/logout', address), {
        method: 'POST',
        proxy: false,
        headers: { authorization: `Bearer ${token}` },
      }).catch(() => {}),
  }
}

export type Listener = (message: ServerMessage, send: (request: object) => void) => void

type Line = { id: string; isPosted: boolean; listener: Listener; ended: PromiseWithResolvers<Result> }

/** A session of its own, which reconnects if the gateway restarts. It runs one line at a time. */
export class RemoteSession {
  state: Partial<SessionState> = {}
  commands: string[] = []
  private readonly id = `exec-${crypto.randomUUID()}`
  private socket?: WebSocket
  private closed: Promise<unknown> = Promise.resolve()
  private line?: Line
  private after = 0

  private constructor(readonly access: Access) {}

  static async open(askPassword?: () => Promise<string>): Promise<RemoteSession> {
    const { NOSE_URL } = process.env
    const session = new RemoteSession(await (NOSE_URL ? otherFleet(NOSE_URL, askPassword) : ownFleet()))
    // As in `nose exec 'logs -f' | head`. The line would otherwise run on for ever.
    beforeOutputEnds(() => session.close())
    return session
  }

  readonly send = (request: object): void => {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(request))
  }

  private receive(message: ServerMessage): void {
    const { line } = this
    if (message.type === 'session:start' && message.upTo < this.after) {
      this.after = 0
      if (line?.isPosted) line.ended.reject(new Problem('This line was cut off: Redis lost its session'))
    }
    this.after = ('seq' in message && message.seq) || this.after
    if (message.type === 'session:start' || message.type === 'session:update')
      Object.assign(this.state, message.data)
    if (message.type === 'commands') this.commands = message.data
    if (!line || ('id' in message && message.id !== line.id)) return
    line.isPosted ||= 'id' in message
    if (message.type === 'output') line.ended.resolve(message.data)
    else line.listener(message, this.send)
  }

  private async connect(): Promise<void> {
    const { token, host } = this.access
    const headers = { authorization: `Bearer ${token}`, ...(host && { host }) }
    for (const deadline = Date.now() + RECONNECT_MS; this.socket?.readyState !== WebSocket.OPEN; ) {
      if (Date.now() > deadline) throw new Problem('The fleet stopped answering before the line had ended')
      const socket = new WebSocket(await this.access.url(`/ws?session=${this.id}&after=${this.after}`), {
        headers,
      } as never)
      this.socket = socket
      this.closed = new Promise((resolve) => socket.addEventListener('close', resolve))
      socket.onmessage = ({ data }) => this.receive(JSON.parse(data))
      const opened = new Promise((resolve) => socket.addEventListener('open', resolve))
      await Promise.race([opened, this.closed.then(() => Bun.sleep(100))])
    }
  }

  async run(
    data: string,
    options: { json?: boolean; remember?: boolean },
    listener: Listener = () => {},
  ): Promise<Result> {
    const line: Line = { id: crypto.randomUUID(), isPosted: false, listener, ended: Promise.withResolvers() }
    this.line = line
    try {
      for (;;) {
        await this.connect()
        if (!line.isPosted) this.send({ type: 'input', id: line.id, key: line.id, data, ...options })
        const result = await Promise.race([line.ended.promise, this.closed.then(() => undefined)])
        if (result) return result
      }
    } finally {
      this.line = undefined
    }
  }

  async close(): Promise<void> {
    this.send({ type: 'session:end' })
    this.socket?.close()
    await this.access.release()
  }
}

export async function runRemotely(source: string, json: boolean, listener?: Listener): Promise<Result> {
  const session = await RemoteSession.open()
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
    process.once(signal, () => session.send({ type: 'cancel' }))
  return session.run(source, { json }, listener).finally(() => session.close())
}

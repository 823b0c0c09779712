// The WebSocket. It reconnects by itself, and resumes the session's log from the last entry received.

import { BackOff } from '../../../shared/base/back-off'
import { LOGGED_OUT, type ServerMessage } from '../../../shared/protocol/messages'
import type { Request } from '../../../shared/protocol/requests'
import { type ApiError, api, forgetToken, token } from './api'

const RETRY_MS = { first: 100, most: 1000 }
/** After a laptop sleeps, a dead socket can still look open. Unanswered pings reveal it. */
const PING_MS = 5000

export type ConnectionListener = { message(message: ServerMessage): void; closed(): void }

export class Connection {
  /** The last entry of the log that this page has. */
  seq = 0
  isReady = false
  private socket?: WebSocket
  private readonly backOff = new BackOff(RETRY_MS.first, RETRY_MS.most)
  private silentPings = 0
  private readonly held: Request[] = []
  private retry?: ReturnType<typeof setTimeout>

  constructor(
    private readonly session: string,
    private readonly listener: ConnectionListener,
  ) {
    this.connect()
    setInterval(() => this.ping(), PING_MS)
    const wake = (): void => (this.socket ? this.send({ type: 'ping' }) : this.connect())
    addEventListener('online', wake)
    document.addEventListener('visibilitychange', wake)
  }

  private connect(): void {
    clearTimeout(this.retry)
    this.silentPings = 0
    this.socket = new WebSocket(
      `${location.origin.replace('http', 'ws')}/ws?session=${this.session}&after=${this.seq}`,
      ['nose', `token.${token()}`],
    )
    this.socket.onmessage = ({ data }) => this.receive(JSON.parse(data))
    this.socket.onclose = ({ code }) => (code === LOGGED_OUT ? forgetToken() : this.lost())
  }

  private receive(message: ServerMessage): void {
    this.silentPings = 0
    this.backOff.reset()
    if (message.type === 'ready') {
      this.isReady = true
      for (const request of this.held.splice(0)) this.send(request)
    }
    if ('seq' in message && message.seq) this.seq = message.seq
    this.listener.message(message)
    if (message.type === 'session:start') this.seq = message.after
    if (message.type === 'missed') this.seq += message.data
  }

  private lost(): void {
    if (this.socket) this.socket.onmessage = this.socket.onclose = null
    this.socket?.close()
    this.socket = undefined
    this.isReady = false
    this.listener.closed()
    // A browser hides the status of a refused WebSocket, so now and then check over HTTP that the token is
    // still valid.
    if (this.backOff.failures % 5 === 1)
      api('token').catch((error: ApiError) => error.status === 401 && forgetToken())
    this.retry = setTimeout(() => this.connect(), this.backOff.next())
  }

  private ping(): void {
    if (this.socket && ++this.silentPings > 2) this.lost()
    else this.send({ type: 'ping' })
  }

  /** Sends now, or once the connection is back. */
  sendSoon(request: Request): void {
    if (this.socket?.readyState === WebSocket.OPEN) this.send(request)
    else this.held.push(request)
  }

  send(request: Request): void {
    if (this.socket?.readyState === WebSocket.OPEN)
      this.socket.send(JSON.stringify({ ...request, session: this.session }))
  }
}

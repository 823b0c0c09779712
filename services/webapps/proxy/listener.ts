// Takes visitors' connections on a Unix socket or a port, and makes an exchange of each request.

import { listenAt } from '../../../shared/base/sockets'
import { Exchange } from './exchange'
import type { Fields } from './fields'
import { BadMessage, declaredFraming, type Framing, MessageReader } from './reader'
import type { Router } from './route'
import { Wire } from './wire'

const REQUEST_LINE = /^([A-Z][A-Z_-]*) (?:https?:\/\/[^/\s]+)?(\/[!-~\x80-\xff]*|\*) HTTP\/1\.([01])$/

const refusal = (status: string, text: string): Buffer =>
  Buffer.from(
    `HTTP/1.1 ${status}\r\ncontent-type: text/plain\r\ncontent-length: ${text.length}\r\nconnection: close\r\n\r\n${text}`,
  )

export type ListenerOptions = { route: Router; onError(error: unknown): void; isBehindOldCaddy?: boolean }

class Connection {
  private exchange?: Exchange
  /** A visitor sent a request before the last was answered. It sends that again on a new connection. */
  private isPipelining = false

  constructor(
    readonly visitor: Wire,
    private readonly options: ListenerOptions,
    private readonly peer: string,
    onClose: () => void,
  ) {
    const reader = new MessageReader({
      head: (line, fields) => this.begin(line, fields),
      body: (data) => this.isPipelining || this.exchange!.sendBody(data),
      end: (trailers) => this.isPipelining || this.exchange!.endRequest(trailers),
    })
    visitor.onData = (data) => {
      try {
        reader.feed(data)
        this.exchange?.flushRequest()
      } catch (error) {
        this.refuse(error)
      }
    }
    visitor.onClose = () => {
      this.exchange?.cut()
      onClose()
    }
  }

  private begin(line: string, fields: Fields): Framing {
    if (this.exchange && (this.isBusy || this.exchange.visit.isLast)) {
      this.isPipelining = this.exchange.visit.isLast = true
      return 'close'
    }
    this.exchange = undefined
    const [, method, target, minor] = REQUEST_LINE.exec(line) ?? []
    if (!method || !target) throw new BadMessage('The request line is malformed')
    const framing = declaredFraming(fields) ?? 0
    const isChunked = framing === 'chunked'
    if (isChunked && fields.get('content-length') !== null)
      throw new BadMessage('The request has two lengths')
    const connection = fields.get('connection')
    if (connection !== null && fields.get('upgrade') === null) fields.delete('connection')
    const exchange = new Exchange({
      method,
      target,
      fields,
      visitor: this.visitor,
      isChunked,
      isHttp10: minor === '0',
      isLast: minor === '0' || (connection !== null && /\bclose\b/i.test(connection)),
      isBehindOldCaddy: this.options.isBehindOldCaddy ?? false,
    })
    this.exchange = exchange
    const route = this.options.route(exchange.visit, this.peer)
    if (route instanceof Promise)
      route.then((found) => exchange.follow(found)).catch((error) => this.refuse(error))
    else exchange.follow(route)
    return framing
  }

  private refuse(error: unknown): void {
    const isVisitors = error instanceof BadMessage
    if (!isVisitors) this.options.onError(error)
    if (!this.exchange || this.exchange.state === 'waiting')
      this.visitor.write(
        isVisitors ? refusal('400 Bad Request', error.message) : refusal('500 Internal Server Error', ''),
      )
    this.visitor.onData = () => {}
    this.exchange?.cut()
    this.visitor.end()
  }

  private get isBusy(): boolean {
    return (
      this.exchange !== undefined && (this.exchange.state !== 'answered' || !this.exchange.isRequestWhole)
    )
  }

  endWhenIdle(): void {
    if (!this.isBusy) return this.visitor.end()
    this.exchange!.visit.isLast = true
    this.exchange!.askToReconnect()
  }

  cut(): void {
    this.exchange?.cut()
    this.visitor.end()
  }
}

export class Listener {
  private readonly connections = new Set<Connection>()
  private readonly server: Bun.SocketListener<Wire>
  private onEmpty?: () => void

  constructor(pathOrPort: string | number, options: ListenerOptions) {
    const open = (socket: Bun.Socket<Wire>): void => {
      socket.data = new Wire()
      socket.data.attach(socket)
      const peer = typeof pathOrPort === 'number' ? socket.remoteAddress : ''
      const connection = new Connection(socket.data, options, peer, () => {
        this.connections.delete(connection)
        if (this.connections.size === 0) this.onEmpty?.()
      })
      this.connections.add(connection)
    }
    const socket = { ...Wire.handlers, open }
    this.server =
      typeof pathOrPort === 'number'
        ? Bun.listen({ hostname: '0.0.0.0', port: pathOrPort, socket })
        : listenAt(pathOrPort, (unix) => Bun.listen({ unix, socket }))
  }

  /** Takes no more requests. Those under way get `ms` to finish, and are then cut. */
  async stop(ms: number): Promise<void> {
    this.server.stop()
    const empty = new Promise<void>((resolve) => (this.onEmpty = resolve))
    for (const connection of this.connections) connection.endWhenIdle()
    if (this.connections.size > 0 && ms > 0) await Promise.race([empty, Bun.sleep(ms)])
    for (const connection of this.connections) connection.cut()
  }
}

// One request and its response. Bodies pass as bytes, with their lengths, and one that breaks stays broken.

import { refusedTrailers } from './broken'
import type { Fields } from './fields'
import { FrameCounter, RESTART_FRAME } from './frames'
import { BadMessage, declaredFraming, type Framing, MessageReader } from './reader'
import type { Destination, RequestHead, Route } from './route'
import type { Upstream } from './upstream'
import type { Wire } from './wire'
import { MessageWriter } from './writer'

/** Of a request's body, while its app wakes. Past this, the visitor is made to wait. */
const MAX_HELD_BYTES = 256_000

export type Visit = RequestHead & {
  visitor: Wire
  isChunked: boolean
  isHttp10: boolean
  /** Whether the visitor's connection ends with this exchange. */
  isLast: boolean
  isBehindOldCaddy: boolean
}

export class Exchange {
  /** `waiting` lasts until the response's head, and `switched` is after a 101. */
  state: 'waiting' | 'responding' | 'switched' | 'answered' = 'waiting'
  isRequestWhole = false
  /** An EventSource connects again when its stream ends, so it can be moved to a new process. */
  isEventSource = false
  /** When the last event came, heartbeats aside. */
  activeAt = 0
  private route?: Route
  private link?: { upstream: Upstream; wire: Wire }
  private replacement?: Destination
  private isReusable = false
  private frames?: FrameCounter
  private readonly request = new MessageWriter()
  private readonly response = new MessageWriter()

  constructor(readonly visit: Visit) {
    this.request.isChunked = visit.isChunked
  }

  follow(route: Route): void {
    this.route = route
    if (this.state === 'waiting') this.connect(route)
  }

  private connect({ upstream, fields: added }: Destination): void {
    const { method, target, fields, visitor } = this.visit
    for (const name in added) fields.set(name, added[name]!)
    const wire = upstream.open(this)
    this.link = { upstream, wire }
    const reader = new MessageReader({
      head: (line, found) => this.takeHead(line, found),
      body: (data) => this.link?.wire === wire && this.takeBody(data),
      end: (trailers) => this.link?.wire === wire && this.state === 'responding' && this.complete(trailers),
    })
    wire.onData = (data) => {
      try {
        reader.feed(data)
      } catch (error) {
        if (!(error instanceof BadMessage)) throw error
        wire.close()
      }
      this.flushResponse()
    }
    wire.onClose = () => {
      reader.finish()
      if (this.link?.wire === wire) this.fail()
      this.flushResponse()
    }
    this.request.head(`${method} ${target} HTTP/1.1`, fields)
    visitor.resume()
    this.flushRequest()
  }

  private disconnect(isReusable = false): void {
    if (!this.link) return
    const { upstream, wire } = this.link
    this.link = undefined
    this.visit.visitor.release()
    upstream.release(this, wire, isReusable && !wire.hasBacklog)
    // What is left of a request has no reader now, but a WebSocket's last messages may have.
    if (wire.hasBacklog && this.state !== 'switched') wire.close()
  }

  /** After an early response, the rest of the request is read and dropped. */
  private get takesRequest(): boolean {
    return this.state !== 'answered' && !this.replacement
  }

  sendBody(data: Buffer): void {
    if (this.takesRequest) this.request.body(data)
  }

  endRequest(trailers?: Fields): void {
    this.isRequestWhole = true
    if (this.takesRequest) this.request.end(trailers)
    this.closeIfLast()
  }

  flushRequest(): void {
    if (this.link) this.link.wire.write(this.request.take(), this.visit.visitor)
    else if (this.request.size > MAX_HELD_BYTES) this.visit.visitor.pause()
  }

  private takeHead(line: string, fields: Fields): Framing {
    const [, minor, code, reason = ''] = /^HTTP\/1\.([01]) ([1-9]\d\d)( [^\r]*)?$/.exec(line) ?? []
    if (!code || this.state !== 'waiting') throw new BadMessage('The response is not HTTP')
    const [status, startLine, { visit, response }] = [Number(code), `HTTP/1.1 ${code}${reason || ' '}`, this]
    if (status < 200 && status !== 101) {
      if (!visit.isHttp10) visit.visitor.write(Buffer.from(`${startLine}\r\n${fields}\r\n`, 'latin1'))
      return 0
    }
    if (status === 101 && visit.fields.get('upgrade') === null) throw new BadMessage('Nobody asked to switch')
    const isEmpty = visit.method === 'HEAD' || status === 204 || status === 304
    const framing = status === 101 ? 'close' : isEmpty ? 0 : (declaredFraming(fields) ?? 'close')

    const other = this.replacement ? undefined : this.route!.onResponse?.(status, fields)
    if (other) {
      this.replaceWith(other)
      return 'close'
    }
    if (status === 101) this.switchProtocols(fields)
    else {
      this.state = 'responding'
      this.isReusable = minor === '1' && framing !== 'close' && !/close/i.test(fields.get('connection') ?? '')
      this.frame(fields, framing)
    }
    response.head(startLine, fields)
    return framing
  }

  /** Makes the response's headers fit the visitor's connection. */
  private frame(fields: Fields, framing: Framing): void {
    const { visit } = this
    fields.delete('connection')
    fields.delete('keep-alive')
    if (visit.isLast) fields.set('connection', 'close')
    if (typeof framing === 'number') return
    fields.delete('content-length')
    if (visit.isHttp10) fields.delete('transfer-encoding')
    else fields.set('transfer-encoding', 'chunked')
    this.response.isChunked = !visit.isHttp10
    this.isEventSource =
      visit.method === 'GET' &&
      visit.fields.get('accept') === 'text/event-stream' &&
      /^text\/event-stream/i.test(fields.get('content-type') ?? '')
    this.activeAt = performance.now()
  }

  private switchProtocols(fields: Fields): void {
    this.state = 'switched'
    const { visitor } = this.visit
    if (/^websocket$/i.test(fields.get('upgrade') ?? '')) this.frames = new FrameCounter()
    visitor.onData = (data) => this.link?.wire.write(data, visitor)
  }

  private takeBody(data: Buffer): void {
    this.frames?.feed(data)
    if (this.isEventSource && data[0] !== 0x3a) this.activeAt = performance.now()
    this.response.body(data)
  }

  private flushResponse(): void {
    this.visit.visitor.write(this.response.take(), this.link?.wire)
  }

  private complete(trailers?: Fields): void {
    this.response.end(trailers)
    this.state = 'answered'
    this.disconnect(this.isReusable && this.isRequestWhole)
    this.flushResponse()
    this.closeIfLast()
  }

  /** Not before the request's end, or the visitor could fail on writing before it has read the response. */
  private closeIfLast(): void {
    if (this.state === 'answered' && this.isRequestWhole && this.visit.isLast) this.visit.visitor.end()
  }

  /** The request goes to another upstream, less its body, which has been used. */
  private replaceWith(destination: Destination): void {
    this.disconnect()
    this.replacement = destination
    this.request.take()
    for (const name of ['content-length', 'transfer-encoding', 'expect']) this.visit.fields.delete(name)
    this.connect(destination)
  }

  private fail(): void {
    const other = this.state === 'waiting' && !this.replacement ? this.route?.onFailure?.() : undefined
    if (other) this.replaceWith(other)
    else this.cut()
  }

  /** Ends both connections, so that the visitor can tell that the response is not whole. */
  cut(): void {
    if (this.state === 'responding' && this.visit.isBehindOldCaddy) this.response.end(refusedTrailers())
    this.disconnect()
    this.state = 'answered'
    this.flushResponse()
    this.visit.visitor.end()
  }

  async cutIfForbidden(): Promise<void> {
    if ((await this.route?.isStillAllowed?.()) === false && this.link) this.cut()
  }

  /** Ends a WebSocket or an EventSource's stream in the way that tells the visitor to connect again. */
  askToReconnect(): void {
    if (this.state === 'switched') {
      if (this.frames?.isBetweenFrames) this.response.body(RESTART_FRAME)
      this.cut()
    } else if (this.state === 'responding' && this.isEventSource) {
      this.isReusable = false
      this.complete()
    }
  }
}

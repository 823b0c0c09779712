// Finds where HTTP/1 messages and their bodies begin and end. It is strict about framing, so that the
// proxy and an app cannot disagree on it, and leaves all else alone. Bun's llhttp would refuse requests
// that Bun.serve takes, such as one with UTF-8 in its query.

import { Fields } from './fields'

/** Bytes in a start line with its headers, or in trailers. Servers stop at 16 to 64 kB. */
export const MAX_HEAD_BYTES = 256_000

/** A number of bytes, chunks, or all that comes until the connection closes. */
export type Framing = number | 'chunked' | 'close'

export class BadMessage extends Error {}

export type MessageEvents = {
  /** Gives the body's framing. Text is Latin-1, so that every byte survives. */
  head(startLine: string, fields: Fields): Framing
  body(data: Buffer): void
  end(trailers?: Fields): void
}

const FIELD = /^[!#$%&'*+.^`|~\w-]+:[^\0\r]*$/

/** What the headers declare, if anything. */
export function declaredFraming(fields: Fields): Framing | undefined {
  const [coding, length] = [fields.get('transfer-encoding'), fields.get('content-length')]
  if (coding !== null && /^chunked$/i.test(coding)) return 'chunked'
  if (coding !== null) throw new BadMessage('The transfer encoding is not known')
  if (length === null) return undefined
  const digits = /^(\d{1,15})(?:, *\1)*$/.exec(length)?.[1]
  if (!digits) throw new BadMessage('The content length is not a number')
  return Number(digits)
}

export class MessageReader {
  private state: 'head' | 'sized' | 'close' | 'chunk-size' | 'chunk' | 'chunk-end' | 'trailers' = 'head'
  private lines: string[] = []
  private partLine = ''
  private lineBytes = 0
  private remaining = 0

  constructor(private readonly events: MessageEvents) {}

  /** Throws `BadMessage`, after which the connection is of no more use. */
  feed(data: Buffer): void {
    for (let at = 0; at < data.length; )
      at =
        this.state === 'sized' || this.state === 'chunk' || this.state === 'close'
          ? this.readBody(data, at)
          : this.readLine(data, at)
  }

  /** Call it when the connection closes, which ends a body that has no other end. */
  finish(): void {
    if (this.state === 'close') this.endMessage()
  }

  private readBody(data: Buffer, at: number): number {
    const end = Math.min(data.length, at + this.remaining)
    this.remaining -= end - at
    this.events.body(data.subarray(at, end))
    if (this.remaining === 0 && this.state === 'chunk') this.state = 'chunk-end'
    else if (this.remaining === 0) this.endMessage()
    return end
  }

  private readLine(data: Buffer, at: number): number {
    const newline = data.indexOf(10, at)
    const end = newline < 0 ? data.length : newline + 1
    this.lineBytes += end - at
    if (this.lineBytes > MAX_HEAD_BYTES) throw new BadMessage('The headers are too large')
    const text = this.partLine + data.toString('latin1', at, end)
    this.partLine = newline < 0 ? text : ''
    if (newline >= 0) this.takeLine(text.slice(0, text.endsWith('\r\n') ? -2 : -1))
    return end
  }

  private takeLine(line: string): void {
    if (this.state === 'chunk-size') this.startChunk(line)
    else if (this.state === 'chunk-end') {
      if (line) throw new BadMessage('A chunk is longer than it said')
      this.state = 'chunk-size'
    } else if (line) this.lines.push(line)
    else if (this.state === 'trailers') this.endMessage(this.takeFields())
    else if (this.lines.length > 0) this.startBody(this.events.head(this.lines.shift()!, this.takeFields()))
  }

  private takeFields(): Fields {
    const { lines } = this
    this.lines = []
    this.lineBytes = 0
    if (!lines.every((line) => FIELD.test(line))) throw new BadMessage('A header is malformed')
    return new Fields(lines)
  }

  private startBody(framing: Framing): void {
    this.remaining = typeof framing === 'number' ? framing : Infinity
    if (framing === 0) this.endMessage()
    else this.state = framing === 'chunked' ? 'chunk-size' : framing === 'close' ? 'close' : 'sized'
  }

  private startChunk(line: string): void {
    const size = /^0*([\da-f]{1,12})[ \t]*(?:;.*)?$/i.exec(line)?.[1]
    if (!size) throw new BadMessage('A chunk has no size')
    this.lineBytes = 0
    this.remaining = Number.parseInt(size, 16)
    this.state = this.remaining > 0 ? 'chunk' : 'trailers'
  }

  private endMessage(trailers?: Fields): void {
    this.state = 'head'
    this.events.end(trailers)
  }
}

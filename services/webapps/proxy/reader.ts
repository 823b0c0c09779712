// Finds where HTTP/1 messages and their bodies begin and end. It is strict about framing, so that the
// proxy and an app cannot disagree on it, and leaves all else alone. Bun's llhttp would refuse requests
// that Bun.serve takes, such as one with UTF-8 in its query.

import { Fields } from './fields'

/** Bytes in a start line with its headers, or in trailers. Most servers stop at 8 to 32 kB. */
export const MAX_HEAD_BYTES = 128_000
/** Text is decoded in pieces of this size, so as not to decode a large body along with its head. */
const PIECE_BYTES = 2048

/** A number of bytes, chunks, or all that comes until the connection closes. */
export type Framing = number | 'chunked' | 'close'

export class BadMessage extends Error {}

export type MessageEvents = {
  /** Gives the body's framing. Text is Latin-1, so that every byte survives. */
  head(startLine: string, fields: Fields): Framing
  body(data: Buffer): void
  end(trailers?: Fields): void
}

const FIELDS = /^(?:[!#$%&'*+.^`|~\w-]+:[^\0\r\n]*\r\n)*$/
const LINE_END = /\n/g
const BLANK_LINE = /(?:^|\n)\r?\n/g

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

/** Some small servers end their lines with LF alone. */
function fieldsIn(text: string): Fields {
  if (FIELDS.test(text)) return new Fields(text)
  const mended = text.replace(/\r?\n/g, '\r\n')
  if (FIELDS.test(mended)) return new Fields(mended)
  throw new BadMessage('A header is malformed')
}

const withoutBreak = (text: string): string => text.slice(0, text.endsWith('\r\n') ? -2 : -1)

export class MessageReader {
  private state: 'head' | 'sized' | 'close' | 'chunk-size' | 'chunk' | 'chunk-end' | 'trailers' = 'head'
  /** A head, trailers or a chunk's line, so far. */
  private text = ''
  private remaining = 0

  constructor(private readonly events: MessageEvents) {}

  /** Throws `BadMessage`, after which the connection is of no more use. */
  feed(data: Buffer): void {
    for (let at = 0; at < data.length; )
      at =
        this.state === 'sized' || this.state === 'chunk' || this.state === 'close'
          ? this.readBody(data, at)
          : this.readText(data, at)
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

  private readText(data: Buffer, at: number): number {
    const before = this.text.length
    const text = this.text + data.toString('latin1', at, at + PIECE_BYTES)
    if (before > MAX_HEAD_BYTES) throw new BadMessage('The headers are too large')
    const ending = this.state === 'head' || this.state === 'trailers' ? BLANK_LINE : LINE_END
    ending.lastIndex = Math.max(0, before - 2)
    const end = ending.test(text) ? ending.lastIndex : undefined
    this.text = end === undefined ? text : ''
    if (end !== undefined) this.takeText(text.slice(0, end))
    return at + (end ?? text.length) - before
  }

  private takeText(text: string): void {
    const content = withoutBreak(text)
    if (this.state === 'chunk-size') this.startChunk(text)
    else if (this.state === 'trailers') this.endMessage(fieldsIn(content))
    else if (this.state === 'chunk-end' && content) throw new BadMessage('A chunk is longer than it said')
    else if (this.state === 'chunk-end') this.state = 'chunk-size'
    else if (content) {
      const second = content.indexOf('\n') + 1
      this.startBody(
        this.events.head(withoutBreak(content.slice(0, second)), fieldsIn(content.slice(second))),
      )
    }
  }

  private startBody(framing: Framing): void {
    this.remaining = typeof framing === 'number' ? framing : Infinity
    if (framing === 0) this.endMessage()
    else this.state = framing === 'chunked' ? 'chunk-size' : framing === 'close' ? 'close' : 'sized'
  }

  private startChunk(line: string): void {
    const size = /^0*([\da-f]{1,12})[ \t]*(?:;.*)?\r\n$/i.exec(line)?.[1]
    if (!size) throw new BadMessage('A chunk has no size')
    this.remaining = Number.parseInt(size, 16)
    this.state = this.remaining > 0 ? 'chunk' : 'trailers'
  }

  private endMessage(trailers?: Fields): void {
    this.state = 'head'
    this.events.end(trailers)
  }
}

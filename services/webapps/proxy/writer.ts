import type { Fields } from './fields'

const bytesOf = (text: string): Buffer => Buffer.from(text, 'latin1')
const CRLF = bytesOf('\r\n')

/** Gathers the parts of a message, so that what arrived in one read leaves in one write. */
export class MessageWriter {
  isChunked = false
  size = 0
  private parts: Buffer[] = []

  /** It goes before any of the body that is waiting. */
  head(startLine: string, fields: Fields): void {
    this.parts.unshift(bytesOf(`${startLine}\r\n${fields}\r\n`))
  }

  body(data: Buffer): void {
    this.size += data.length
    if (this.isChunked) this.parts.push(bytesOf(`${data.length.toString(16)}\r\n`), data, CRLF)
    else this.parts.push(data)
  }

  end(trailers?: Fields): void {
    if (this.isChunked) this.parts.push(bytesOf(`0\r\n${trailers ?? ''}\r\n`))
  }

  take(): Buffer {
    const { parts } = this
    this.parts = []
    this.size = 0
    return parts.length === 1 ? parts[0]! : Buffer.concat(parts)
  }
}

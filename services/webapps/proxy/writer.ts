import type { Fields } from './fields'

const NOTHING = Buffer.alloc(0)

/** Gathers the parts of a message, so that what arrived in one read leaves in one write. Text is Latin-1. */
export class MessageWriter {
  isChunked = false
  size = 0
  private parts: (string | Buffer)[] = []

  private add(part: string | Buffer): void {
    this.parts.push(part)
    this.size += part.length
  }

  /** It goes before any of the body that is waiting. */
  head(startLine: string, fields: Fields): void {
    const text = `${startLine}\r\n${fields}\r\n`
    this.parts.unshift(text)
    this.size += text.length
  }

  body(data: Buffer): void {
    if (this.isChunked) this.add(`${data.length.toString(16)}\r\n`)
    this.add(data)
    if (this.isChunked) this.add('\r\n')
  }

  end(trailers?: Fields): void {
    if (this.isChunked) this.add(`0\r\n${trailers ?? ''}\r\n`)
  }

  take(): Buffer {
    const { parts, size } = this
    if (size === 0) return NOTHING
    this.parts = []
    this.size = 0
    if (parts.length === 1 && typeof parts[0] === 'object') return parts[0]
    const bytes = Buffer.allocUnsafe(size)
    let at = 0
    for (const part of parts)
      at += typeof part === 'string' ? bytes.write(part, at, 'latin1') : part.copy(bytes, at)
    return bytes
  }
}

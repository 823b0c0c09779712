// Follows the frames that an app sends on a WebSocket, so that a close frame can be put between two.

const RESTARTING = Buffer.from('The app is restarting')
/** With code 1012, "service restart". */
export const RESTART_FRAME = Buffer.concat([Buffer.of(0x88, RESTARTING.length + 2, 0x03, 0xf4), RESTARTING])

export class FrameCounter {
  private header: number[] = []
  private remaining = 0

  get isBetweenFrames(): boolean {
    return this.remaining === 0 && this.header.length === 0
  }

  feed(data: Buffer): void {
    for (let at = 0; at < data.length; ) {
      const skipped = Math.min(this.remaining, data.length - at)
      this.remaining -= skipped
      at += skipped
      if (at < data.length) this.addToHeader(data[at++]!)
    }
  }

  /** A server's frames have no mask: two bytes, and then 0, 2 or 8 more for the length. */
  private addToHeader(byte: number): void {
    if (this.header.push(byte) < 2) return
    const short = this.header[1]! & 0x7f
    if (this.header.length < (short < 126 ? 2 : short === 126 ? 4 : 10)) return
    this.remaining = short < 126 ? short : this.header.slice(2).reduce((sum, next) => sum * 256 + next)
    this.header = []
  }
}

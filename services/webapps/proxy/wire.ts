// A socket with a write queue. While the queue holds anything, the socket that feeds it is not read.

export type Address = { unix: string } | { hostname: string; port: number }

const nothing = (): void => {}

export class Wire {
  onData: (data: Buffer) => void = nothing
  onClose: () => void = nothing
  isClosed = false
  private socket?: Bun.Socket<Wire>
  private readonly backlog: Buffer[] = []
  /** The wire that is paused until the backlog has gone. */
  private held?: Wire
  private isEnding = false

  static readonly handlers: Bun.SocketHandler<Wire> = {
    open: (socket) => socket.data.attach(socket),
    data: (socket, data) => socket.data.onData(data),
    drain: (socket) => socket.data.drain(),
    close: (socket) => socket.data.close(),
    error: (socket) => socket.data.close(),
  }

  /** It can be written to at once. If the connection fails, it closes. */
  static connect(address: Address): Wire {
    const wire = new Wire()
    Bun.connect({ ...(address as { unix: string }), data: wire, socket: Wire.handlers }).catch(() =>
      wire.close(),
    )
    return wire
  }

  attach(socket: Bun.Socket<Wire>): void {
    this.socket = socket
    if (this.isClosed) socket.end()
    else this.drain()
  }

  write(data: Buffer, source?: Wire): void {
    if (this.isClosed || this.isEnding || data.length === 0) return
    const written = this.socket && this.backlog.length === 0 ? Math.max(0, this.socket.write(data)) : 0
    if (written === data.length) return
    this.backlog.push(data.subarray(written))
    if (!source?.socket) return
    this.held = source
    source.pause()
  }

  private drain(): void {
    for (let data = this.backlog[0]; data; data = this.backlog[0]) {
      const written = Math.max(0, this.socket!.write(data))
      if (written < data.length) {
        this.backlog[0] = data.subarray(written)
        return
      }
      this.backlog.shift()
    }
    this.release()
    if (this.isEnding) this.close()
  }

  /** Lets the wire that feeds this one be read again. */
  release(): void {
    this.held?.resume()
    this.held = undefined
  }

  pause(): void {
    if (!this.isClosed) this.socket?.pause()
  }

  resume(): void {
    if (!this.isClosed) this.socket?.resume()
  }

  get hasBacklog(): boolean {
    return this.backlog.length > 0
  }

  /** Closes once the backlog has gone. */
  end(): void {
    this.isEnding = true
    if (!this.hasBacklog) this.close()
  }

  close(): void {
    if (this.isClosed) return
    this.isClosed = true
    this.backlog.length = 0
    this.socket?.close()
    this.release()
    this.onClose()
  }
}

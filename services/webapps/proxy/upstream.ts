// A server that the proxy passes requests to, with its open exchanges and its idle connections.

import type { Exchange } from './exchange'
import { type Address, Wire } from './wire'

/** Under any server's keep-alive time, so that no request meets a connection just as it is closed. */
const IDLE_MS = 900

export class Upstream {
  readonly exchanges = new Set<Exchange>()
  /** When the last exchange ended. */
  usedAt = performance.now()
  private idle: { wire: Wire; since: number }[] = []

  constructor(private readonly address: Address) {}

  open(exchange: Exchange): Wire {
    this.exchanges.add(exchange)
    for (let found = this.idle.pop(); found; found = this.idle.pop()) {
      if (!found.wire.isClosed && performance.now() - found.since < IDLE_MS) return found.wire
      found.wire.close()
    }
    return Wire.connect(this.address)
  }

  release(exchange: Exchange, wire: Wire, isReusable: boolean): void {
    this.exchanges.delete(exchange)
    this.usedAt = performance.now()
    wire.onClose = () => {}
    wire.onData = () => wire.close()
    if (isReusable) this.idle.push({ wire, since: this.usedAt })
    else wire.end()
  }

  /** A server that handles one connection at a time would wait on an idle one for ever. */
  closeIdle(): void {
    const now = performance.now()
    for (const { wire, since } of this.idle) if (now - since >= IDLE_MS) wire.close()
    this.idle = this.idle.filter(({ wire }) => !wire.isClosed)
  }
}

// A server that the proxy passes requests to, with its open exchanges and its idle connections.

import { type Address, Wire } from './wire'

/** Under any server's keep-alive time, so that no request meets a connection just as it is closed. */
const IDLE_MS = 900

/** What an upstream's owner may ask of an exchange that is under way. */
export type OpenExchange = {
  readonly state: string
  readonly activeAt: number
  askToReconnect(): void
  cutIfForbidden(): Promise<void>
}

export class Upstream {
  readonly exchanges = new Set<OpenExchange>()
  /** When the last exchange ended. */
  usedAt = performance.now()
  private idle: { wire: Wire; since: number }[] = []

  constructor(private readonly address: Address) {}

  open(exchange: OpenExchange): Wire {
    this.exchanges.add(exchange)
    for (let found = this.idle.pop(); found; found = this.idle.pop()) {
      if (!found.wire.isClosed && performance.now() - found.since < IDLE_MS) return found.wire
      found.wire.close()
    }
    return Wire.connect(this.address)
  }

  release(exchange: OpenExchange, wire: Wire, isReusable: boolean): void {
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

// What the proxy asks of whoever decides where a request goes.

import type { Fields } from './fields'
import type { Upstream } from './upstream'

/** The router may change `fields` before the request is passed on. */
export type RequestHead = { method: string; target: string; fields: Fields }

/** `fields` are added to the request, for this upstream alone. */
export type Destination = { upstream: Upstream; fields?: Record<string, string> }

export type Route = Destination & {
  /** Asked from time to time while the exchange lasts, since a login can end. */
  isStillAllowed?(): Promise<boolean>
  /** Who answers if the upstream gives no response. */
  onFailure?(): Destination
  /** Sees the response's head, and may name another to answer in its place. */
  onResponse?(status: number, fields: Fields): Destination | undefined
}

/** `peer` is the address that connected. A Unix socket has none. */
export type Router = (request: RequestHead, peer: string) => Route | Promise<Route>

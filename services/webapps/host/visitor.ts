// A Unix socket knows neither the visitor's scheme nor their address. The proxy's headers do.

import type { IncomingMessage } from 'node:http'
import { wrap } from './wrap'

const define = (target: object, name: string, value: unknown): unknown =>
  Object.defineProperty(target, name, { value, configurable: true, writable: true })

const addressOf = (address: string): Bun.SocketAddress => ({
  address,
  family: address.includes(':') ? 'IPv6' : 'IPv4',
  port: 0,
})

export const visitorOf = (request: Request): Bun.SocketAddress =>
  addressOf(request.headers.get('x-forwarded-for') ?? '')

export function showScheme(request: Request): void {
  if (request.headers.get('x-forwarded-proto') === 'https')
    define(request, 'url', request.url.replace(/^http:/, 'https:'))
}

/** Bun copies a request's own URL, and not the one that `showScheme` put over it. */
export function keepSchemeInCopies(): void {
  function withUrlOf(original: unknown, copy: Request): Request {
    if (original instanceof Request && Object.hasOwn(original, 'url')) define(copy, 'url', original.url)
    return copy
  }
  wrap(Request.prototype, 'clone', (call, args, self) => withUrlOf(self, call(args) as Request))
  globalThis.Request = new Proxy(Request, {
    construct: (target, args, kind) => withUrlOf(args[0], Reflect.construct(target, args, kind)),
  })
  Request.prototype.constructor = Request
}

/** For Express and its like, which look at the socket. */
export function showVisitorToNodeServers(): void {
  const { prototype } = require('node:http').Server
  wrap(prototype, 'emit', (call, args) => {
    const { headers, socket } = Object(args[1]) as Partial<IncomingMessage>
    const address = headers?.['x-forwarded-for']
    if (socket && typeof address === 'string') {
      define(socket, 'remoteAddress', address)
      define(socket, 'remoteFamily', addressOf(address).family)
      define(socket, 'encrypted', headers!['x-forwarded-proto'] === 'https')
    }
    return call(args)
  })
}

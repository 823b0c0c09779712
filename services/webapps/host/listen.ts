// Puts an app's server on a Unix socket, though it asks for a port. In Bun, node:http goes through Bun.serve too.

import { keepSchemeInCopies, showScheme, showVisitorToNodeServers, visitorOf } from './visitor'
import { wrap } from './wrap'

export type Server = Bun.Server<unknown>
export type Options = Record<string, unknown>

type Capture = {
  /** Gives the socket for a server that asks for this port, or nothing if it is to have the port. */
  socketFor(port: number): string | undefined
  onListening?(server: Server, socket: string): void
  /** For errors that the app has no handler of its own for. */
  error?(error: Error): Response
}

/** A handler, a table of routes, or a route's table of methods, with the scheme shown to each function in it. */
function showingScheme(handler: unknown): unknown {
  if (typeof handler === 'function')
    return function (this: unknown, request: Request, server: Server): unknown {
      showScheme(request)
      return handler.call(this, request, server)
    }
  if (!handler || Object.getPrototypeOf(handler) !== Object.prototype) return handler
  return Object.fromEntries(Object.entries(handler).map(([key, inner]) => [key, showingScheme(inner)]))
}

/** Options may be a class's instance, whose methods are not its own properties. */
const withHandlers = (options: Options): Options =>
  Object.assign(Object.create(options), {
    fetch: showingScheme(options.fetch),
    routes: showingScheme(options.routes),
  })

/** Apps print these, and some libraries fail without them. */
function pretendPort(server: Server, port: number): void {
  const shown = {
    port,
    hostname: 'localhost',
    url: new URL(`http://localhost:${port}`),
    address: { address: '127.0.0.1', family: 'IPv4', port },
    requestIP: visitorOf,
    reload: (
      (reload) => (options: Options) =>
        reload(withHandlers(options) as never)
    )(server.reload.bind(server)),
  }
  for (const [name, value] of Object.entries(shown)) Object.defineProperty(server, name, { value })
}

/** The app's requests to its own port go to its socket. */
function answerSelf(port: number, unix: string): void {
  const own = new RegExp(`^http://(?:localhost|127\\.0\\.0\\.1|0\\.0\\.0\\.0|\\[::1\\]):${port}(?:[/?]|$)`)
  wrap(globalThis, 'fetch', (call, args) => {
    const [target, options] = args
    const isOwn = own.test(target instanceof Request ? target.url : String(target))
    return call(isOwn ? [target, { ...(options as object), unix }] : args)
  })
}

export function captureServers({ socketFor, onListening, error }: Capture): void {
  keepSchemeInCopies()
  wrap(Bun, 'serve', (call, args) => {
    const options = Object(args[0]) as Options
    const port = Number(options.port ?? process.env.PORT)
    const unix = options.unix || port === 0 ? undefined : socketFor(port)
    if (!unix) return call(args)

    const isNode = 'onNodeHTTPRequest' in options
    if (isNode) showVisitorToNodeServers()
    const settings = Object.assign(withHandlers(options), {
      unix,
      port: undefined,
      hostname: undefined,
      reusePort: undefined,
      // Caddy does the TLS.
      tls: undefined,
      // Bun's pages for developers show source code, and visitors may be anyone.
      development: false,
      idleTimeout: options.idleTimeout ?? 0,
      maxRequestBodySize: options.maxRequestBodySize ?? Number.MAX_SAFE_INTEGER,
      error: options.error ?? (isNode ? undefined : error),
    })
    const server = call([settings]) as Server
    pretendPort(server, port)
    answerSelf(port, unix)
    onListening?.(server, unix)
    return server
  })
}

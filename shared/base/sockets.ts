import { chmodSync, mkdirSync, renameSync } from 'node:fs'
import { connect } from 'node:net'
import { dirname, join } from 'node:path'

type Options<Data> = {
  fetch(request: Request, server: Bun.Server<Data>): Response | undefined | Promise<Response | undefined>
  websocket?: Bun.WebSocketHandler<Data>
  error?(error: Error): Response
}

/** Has `listen` open a socket, which then takes over this path at once. */
export function listenAt<Server>(path: string, listen: (path: string) => Server): Server {
  // Bound to a temporary name and renamed, since Bun unlinks the bound path on stop, when a new server may own it.
  // The name is random because containers that share a folder can have the same process IDs.
  const first = join(dirname(path), `${crypto.randomUUID().slice(0, 6)}.new`)
  mkdirSync(dirname(path), { recursive: true })
  const server = listen(first)
  chmodSync(first, 0o660)
  renameSync(first, path)
  return server
}

/** Serves HTTP on a Unix socket, with no time-out for quiet streams and no limit on a body's size. */
export function serveOnSocket<Data = undefined>(path: string, options: Options<Data>): Bun.Server<Data> {
  const settings = { idleTimeout: 0, maxRequestBodySize: Number.MAX_SAFE_INTEGER, development: false }
  return listenAt(path, (unix) => Bun.serve<Data>({ ...options, ...settings, unix } as never))
}

/** Checks a Unix socket or `host:port`: `up` if anything answers within `ms`, `stuck` if it times out, else `down`. */
export function probe(address: string, ms: number): Promise<'up' | 'down' | 'stuck'> {
  const [host, port] = address.split(':')
  const socket = address.startsWith('/') ? connect(address) : connect(Number(port), host)
  // Redis gets a PING, because it logs an HTTP request as an attack.
  socket.write(
    address.endsWith('/redis.sock') ? 'PING\r\n' : 'GET /.nose/alive HTTP/1.1\r\nHost: localhost\r\n\r\n',
  )
  return new Promise<'up' | 'down' | 'stuck'>((resolve) => {
    socket.setTimeout(ms, () => resolve('stuck'))
    socket.on('data', () => resolve('up'))
    socket.on('error', () => resolve('down')).on('close', () => resolve('down'))
  }).finally(() => socket.destroy())
}

// What an app gets from `hono/bun`: Hono's helpers for WebSockets, files and addresses, joined to Bun's server.

import { join } from 'node:path'
import type { Context, MiddlewareHandler } from 'hono'
import type { GetConnInfo } from 'hono/conninfo'
import { type ServeStaticOptions, serveStatic as serveFiles } from 'hono/serve-static'
import {
  createWSMessageEvent,
  defineWebSocketHelper,
  WSContext,
  type WSEvents,
  type WSReadyState,
} from 'hono/ws'
import { isFolder } from '../../../shared/base/files'

type Data = { events: WSEvents; url: string; protocol?: string; context?: WSContext }
type Socket = Bun.ServerWebSocket<Data>

export const getBunServer = (c: Context): Bun.Server<Data> => c.env.server ?? c.env

export const getConnInfo: GetConnInfo = (c) => {
  const found = getBunServer(c).requestIP(c.req.raw)
  return { remote: found ? { address: found.address, addressType: found.family, port: found.port } : {} }
}

export const upgradeWebSocket = defineWebSocketHelper((c, events) => {
  const protocol = c.req.header('sec-websocket-protocol')?.split(',')[0]
  const isUpgraded = getBunServer(c).upgrade(c.req.raw, { data: { events, url: c.req.url, protocol } })
  return isUpgraded ? new Response(null) : undefined
})

/** The same one for each event, since apps keep them in sets. */
function contextOf(socket: Socket): WSContext {
  socket.data.context ??= new WSContext({
    ...socket.data,
    raw: socket,
    send: (data, { compress }) => void socket.send(data, compress),
    close: (code, reason) => socket.close(code, reason),
    get readyState(): WSReadyState {
      return socket.readyState as WSReadyState
    },
  })
  return socket.data.context
}

export const websocket: Bun.WebSocketHandler<Data> = {
  open: (socket) => socket.data.events.onOpen?.(new Event('open'), contextOf(socket)),
  close: (socket, code, reason) =>
    socket.data.events.onClose?.(new CloseEvent('close', { code, reason }), contextOf(socket)),
  message(socket, message): void {
    const data = typeof message === 'string' ? message : new Uint8Array(message).buffer
    socket.data.events.onMessage?.(createWSMessageEvent(data), contextOf(socket))
  },
}

export const createBunWebSocket = (): object => ({ upgradeWebSocket, websocket })

export const serveStatic = (options: ServeStaticOptions = {}): MiddlewareHandler =>
  serveFiles({
    ...options,
    join,
    isDir: isFolder,
    getContent: async (path) => ((await Bun.file(path).exists()) ? (Bun.file(path) as never) : null),
  })

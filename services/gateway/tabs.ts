// All the open WebSockets, and the services' announcements that are broadcast to them.

import { isToken } from '../../shared/auth/login'
import { News, parseJson } from '../../shared/fleet/bus'
import { SERVICES } from '../../shared/fleet/redis'
import type { Context } from '../../shared/fleet/service'
import { LOGGED_OUT } from '../../shared/protocol/messages'
import { Catalogs } from './catalogs'
import { type SocketData, Tab } from './tab'

/** Room for the largest file that `save-file` takes, however much JSON has to escape. */
const MAX_MESSAGE_BYTES = 32_000_000
const TOKEN_CHECK_MS = 1000

export class Tabs {
  private readonly open = new Map<Bun.ServerWebSocket<SocketData>, Tab>()
  private readonly catalogs: Catalogs

  constructor(private readonly context: Context) {
    const { bus } = context
    this.catalogs = new Catalogs(bus)
    for (const service of SERVICES)
      void bus.listen(`news:${service}`, (text) => this.broadcast(parseJson(News, text)))
    bus.whenConnected(() => {
      for (const tab of this.open.values()) void tab.sync(true)
    })
    setInterval(() => {
      for (const socket of this.open.keys()) this.isAllowed(socket)
    }, TOKEN_CHECK_MS)
  }

  /** A logout or a new password ends the sockets that are open, too. */
  private isAllowed(socket: Bun.ServerWebSocket<SocketData>): boolean {
    const isGood = isToken(socket.data.token)
    if (!isGood) socket.close(LOGGED_OUT, 'Logged out')
    return isGood
  }

  private broadcast(news: News | undefined): void {
    if (news?.type === 'catalog') this.catalogs.changed()
    for (const tab of news ? this.open.values() : []) {
      if (news!.type !== 'catalog') tab.send(news!)
      else if (tab.project) void this.catalogs.send(tab)
    }
  }

  readonly handler: Bun.WebSocketHandler<SocketData> = {
    maxPayloadLength: MAX_MESSAGE_BYTES,
    // `Tab` stops sending long before this. It only has to fit the largest batch of log entries.
    backpressureLimit: 64_000_000,
    open: (socket) => void this.open.set(socket, new Tab(socket, this.context.bus, this.catalogs.send)),
    message: (socket, message) =>
      void (this.isAllowed(socket) && this.open.get(socket)?.receive(String(message))),
    drain: (socket) => this.open.get(socket)?.drain(),
    close: (socket) => {
      void this.open.get(socket)?.close()
      this.open.delete(socket)
    },
  }

  async closeAll(): Promise<void> {
    const closing = [...this.open.values()].map((tab) => tab.close())
    await Promise.race([Promise.all(closing), Bun.sleep(500)])
    for (const socket of this.open.keys()) socket.close(1012, 'Restarting')
  }
}

// All the open WebSockets, and the services' announcements that are broadcast to them.

import { isToken } from '../../shared/auth/login'
import { News, parseJson } from '../../shared/fleet/bus'
import type { Context } from '../../shared/fleet/service'
import { type Catalog, LOGGED_OUT, type ShareStatus } from '../../shared/protocol/messages'
import { type SocketData, Tab } from './tab'

/** Room for the largest file that `save-file` takes, however much JSON has to escape. */
const MAX_MESSAGE_BYTES = 32_000_000
const TOKEN_CHECK_MS = 1000

export class Tabs {
  private readonly open = new Map<Bun.ServerWebSocket<SocketData>, Tab>()
  /** Catalog requests in flight, by project, so that many tabs reconnecting at once share one request. */
  private readonly catalogRequests = new Map<string, Promise<string[]>>()

  constructor(private readonly context: Context) {
    const { bus } = context
    for (const service of ['shrimp', 'webapps', 'tunnel'])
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

  private async catalogMessages(project: string): Promise<string[]> {
    const { bus } = this.context
    const [catalog, shares] = await Promise.all([
      bus.ask<Catalog>('shrimp', 'catalog', project).catch(() => undefined),
      bus.ask<ShareStatus[]>('tunnel', 'shares', undefined, 300).catch(() => undefined),
    ])
    // If a service is down, leave its part out. It announces a new catalog when it is back.
    return [
      catalog && {
        type: 'commands',
        data: catalog.shapes.map(({ name }) => name),
        shapes: catalog.shapes,
        hasFont: catalog.hasFont,
      },
      catalog && { type: 'apps', data: catalog.apps },
      shares && { type: 'shares', data: shares },
    ].flatMap((message) => (message ? JSON.stringify(message) : []))
  }

  private readonly sendCatalog = async (tab: Tab): Promise<void> => {
    const { project } = tab
    if (!this.catalogRequests.has(project))
      this.catalogRequests.set(
        project,
        this.catalogMessages(project).finally(() => this.catalogRequests.delete(project)),
      )
    const messages = await this.catalogRequests.get(project)!
    if (tab.project === project) for (const message of messages) tab.socket.send(message)
  }

  private broadcast(news: News | undefined): void {
    if (news?.type === 'catalog') this.catalogRequests.clear()
    for (const tab of news ? this.open.values() : []) {
      if (news!.type !== 'catalog') tab.send(news!)
      else if (tab.project) void this.sendCatalog(tab)
    }
  }

  readonly handler: Bun.WebSocketHandler<SocketData> = {
    maxPayloadLength: MAX_MESSAGE_BYTES,
    // `Tab` stops sending long before this. It only has to fit the largest batch of log entries.
    backpressureLimit: 64_000_000,
    open: (socket) => void this.open.set(socket, new Tab(socket, this.context.bus, this.sendCatalog)),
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

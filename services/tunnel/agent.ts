// Keeps one `Link` (an ssh process) for each share and each of its domains, and stores the list of shares.

import { messageOf, Problem } from '../../shared/base/problem'
import { Queue } from '../../shared/base/queue'
import { checkProjectName } from '../../shared/config/names'
import { followDomains } from '../../shared/fleet/follow-domains'
import type { Context } from '../../shared/fleet/service'
import { canBePublic, type Domains } from '../../shared/projects/domains'
import { hasLapsed, isFor, MAX_SHARES, type Share, sharesFile } from '../../shared/projects/shares'
import type { ShareStatus } from '../../shared/protocol/messages'
import { Link } from './link'
import { currentRoute, nameOnRelay, publicKey, type Route } from './relay'

const CHECK_MS = 1000

export class Agent {
  private shares: Share[] = []
  private suspended: Share[] = []
  private readonly links = new Map<string, Link>()
  private domains: Domains = {}
  /** Where each share was last online with the no-account service. Null if that was before this process. */
  private readonly lastUrls = new Map<string, string | null>()
  private readonly changes = new Queue()
  private readonly timer = setInterval(() => this.check(), CHECK_MS)

  constructor(private readonly context: Context) {
    context.bus.whenConnected(() => setTimeout(() => this.announce(), 100))
  }

  private announce(): void {
    this.context.bus.announce({ type: 'catalog' })
  }

  async load(): Promise<void> {
    const stored = await sharesFile().read()
    this.shares = stored?.shares ?? []
    this.suspended = stored?.suspended ?? []
    for (const { app } of this.shares) this.lastUrls.set(app, null)
    await this.reconnect()
    followDomains(this.context.bus, (domains) => {
      if (Bun.deepEquals(domains, this.domains)) return
      this.domains = domains
      this.changes.run(() => this.syncLinks()).catch((error) => this.context.log.error(messageOf(error)))
    })
  }

  /** From each link's name to its app. A shared app's own name comes before another's domain. */
  private wantedLinks({ domain: relayDomain }: Route): Map<string, string> {
    const apps = this.shares.filter((share) => !hasLapsed(share)).map(({ app }) => app)
    const relayed = Object.entries(relayDomain ? this.domains : {})
      .filter(([domain, app]) => apps.includes(app) && canBePublic(domain))
      .map(([domain, app]) => [nameOnRelay(domain, relayDomain!), app] as const)
    return new Map([...relayed, ...apps.map((app) => [app, app] as const)])
  }

  private async syncLinks(): Promise<void> {
    const route = await currentRoute()
    const wanted = this.wantedLinks(route)
    for (const [name, link] of this.links)
      if (wanted.get(name) !== link.app && this.links.delete(name)) await link.close()
    for (const name of this.lastUrls.keys()) if (route.domain || !wanted.has(name)) this.lastUrls.delete(name)
    if (wanted.size > 0) await publicKey()
    for (const [name, app] of wanted)
      if (!this.links.has(name))
        this.links.set(name, new Link(app, name, route, (status) => this.tell(status, route)))
    this.announce()
  }

  private tell({ app, url, status }: ShareStatus, route: Route): void {
    this.context.log.info([app, url, status].filter(Boolean).join(' '))
    this.announce()
    if (route.domain || status !== 'online') return
    const data = `${app} has a new public address: ${url}\nThe old one no longer works. For one that lasts, see: help relay`
    if (this.lastUrls.has(app) && this.lastUrls.get(app) !== url)
      this.context.bus.announce({ type: 'notice', data })
    this.lastUrls.set(app, url)
  }

  private async save(shares: Share[], allSuspended: Share[] = this.suspended): Promise<void> {
    const suspended = allSuspended.slice(-MAX_SHARES)
    await sharesFile().write({ shares, suspended })
    this.suspended = suspended
    this.shares = shares
    // Make webapps reread the file now, so that a new password is in force before `share` returns.
    await this.context.bus.ask('webapps', 'shares').catch(() => {})
    await this.syncLinks()
  }

  private check(): void {
    for (const link of this.links.values()) void link.check()
    if (!this.shares.some(hasLapsed)) return
    this.changes
      .run(() => this.save(this.shares.filter((share) => !hasLapsed(share))))
      .catch((error) => this.context.log.error(messageOf(error)))
  }

  /**
   * Adds or updates a share. Returns the host of the third party that carries its traffic, or null for the
   * owner's relay.
   */
  async share(share: Share): Promise<string | null> {
    await this.changes.run(async () => {
      const others = this.shares.filter(({ app }) => app !== checkProjectName(share.app))
      if (others.length >= MAX_SHARES) throw new Problem(`At most ${MAX_SHARES} apps can be shared at once`)
      const named = [...this.shares, ...this.suspended].filter(({ app }) => app === share.app)
      const old = named.find((other) => isFor(other, share.state ?? '') && !hasLapsed(other))
      const suspended = [
        ...this.suspended.filter(({ app }) => app !== share.app),
        ...named.filter((other) => other !== old),
      ]
      // Asking again to see the address must not drop a password or a time limit.
      await this.save([...others, { ...old, ...share }], suspended)
      if (!old) return
      for (const [name, link] of this.links)
        if (link.app === share.app && link.status.status !== 'online' && this.links.delete(name))
          await link.close()
      await this.syncLinks()
    })
    const { address, domain } = await currentRoute()
    return domain ? null : address.host
  }

  /** Suspends the shares of projects that are gone, and resumes those of projects that are back. */
  follow(states: Record<string, string>): Promise<void> {
    return this.changes.run(async () => {
      const all = [...this.shares, ...this.suspended].filter((share) => !hasLapsed(share))
      const shares = all.filter((share) => isFor(share, states[share.app])).slice(0, MAX_SHARES)
      if (!Bun.deepEquals(shares, this.shares))
        await this.save(
          shares,
          all.filter((share) => !shares.includes(share)),
        )
    })
  }

  unshare(app: string): Promise<void> {
    return this.changes.run(() => {
      const isOther = (share: Share): boolean => share.app !== app
      if ([...this.shares, ...this.suspended].every(isOther)) throw new Problem(`${app} is not shared`)
      return this.save(this.shares.filter(isOther), this.suspended.filter(isOther))
    })
  }

  private async closeAll(): Promise<void> {
    await Promise.all([...this.links.values()].map((link) => link.close()))
    this.links.clear()
  }

  reconnect(): Promise<void> {
    return this.changes.run(() => this.closeAll().then(() => this.syncLinks()))
  }

  statuses(): ShareStatus[] {
    return this.shares.flatMap(({ app, hash, until = null }) => {
      const link = this.links.get(app)
      return link ? { ...link.status, password: hash !== undefined, until } : []
    })
  }

  /** The added domains that go through the relay. */
  async domainStatuses(): Promise<Record<string, ShareStatus>> {
    const { domain: relayDomain } = await currentRoute()
    return Object.fromEntries(
      Object.entries(this.domains).flatMap(([domain, app]) => {
        const link = relayDomain ? this.links.get(nameOnRelay(domain, relayDomain)) : undefined
        return link?.app === app ? [[domain, link.status]] : []
      }),
    )
  }

  stop(): Promise<void> {
    clearInterval(this.timer)
    return this.changes.run(() => this.closeAll())
  }
}

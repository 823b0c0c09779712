// Keeps one `Link` (an ssh process) for each share, and stores the list of shares.

import { messageOf, Problem } from '../../shared/base/problem'
import { Queue } from '../../shared/base/queue'
import { checkProjectName } from '../../shared/config/names'
import type { Context } from '../../shared/fleet/service'
import { hasLapsed, isFor, MAX_SHARES, type Share, sharesFile } from '../../shared/projects/shares'
import type { ShareStatus } from '../../shared/protocol/messages'
import { Link } from './link'
import { currentRoute, publicKey } from './relay'

const CHECK_MS = 1000

export class Agent {
  private shares: Share[] = []
  private suspended: Share[] = []
  private readonly links = new Map<string, Link>()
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
    await this.reconnect()
  }

  private async syncLinks(): Promise<void> {
    const wanted = this.shares.filter((share) => !hasLapsed(share)).map(({ app }) => app)
    for (const [app, link] of this.links)
      if (!wanted.includes(app) && this.links.delete(app)) await link.close()
    const route = await currentRoute()
    if (route.domain && wanted.length > 0) await publicKey()
    for (const app of wanted.filter((name) => !this.links.has(name))) {
      const onChange = ({ url, status }: ShareStatus): void => {
        this.context.log.info([app, url, status].filter(Boolean).join(' '))
        this.announce()
      }
      this.links.set(app, new Link(app, route, onChange))
    }
    this.announce()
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
      const link = this.links.get(share.app)
      if (old && link?.status.status !== 'online' && this.links.delete(share.app))
        await link?.close().then(() => this.syncLinks())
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

  stop(): Promise<void> {
    clearInterval(this.timer)
    return this.changes.run(() => this.closeAll())
  }
}

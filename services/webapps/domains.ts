// Which app each added domain leads to, as the projects' files say now.

import { stampOf } from '../../shared/base/files'
import { Queue } from '../../shared/base/queue'
import type { Bus } from '../../shared/fleet/bus'
import { type Domains, domainsFile, readDomains } from '../../shared/projects/domains'
import { listProjects } from '../../shared/projects/projects'

/** How soon the other services hear that a project with a domain was renamed or removed. */
const CHECK_MS = 2000

const stampFor = (app: string): string => stampOf(domainsFile(app).path)

export class DomainIndex {
  private apps = new Map<string, string>()
  private stamps = new Map<string, string>()
  private readonly reading = new Queue()
  private readonly timer = setInterval(() => void this.read(), CHECK_MS)

  constructor(
    private readonly bus: Bus,
    private readonly onError: (error: unknown) => void,
  ) {
    void this.read()
    bus.whenConnected(() => this.apps.size > 0 && setTimeout(() => bus.announce({ type: 'catalog' }), 100))
  }

  read(): Promise<Domains> {
    return this.reading.run(async () => {
      const stamps = new Map(listProjects().flatMap((app) => (stampFor(app) ? [[app, stampFor(app)]] : [])))
      if (!Bun.deepEquals(stamps, this.stamps)) {
        this.apps = new Map(Object.entries(await readDomains(this.onError)))
        this.stamps = stamps
        this.bus.announce({ type: 'catalog' })
      }
      return Object.fromEntries(this.apps)
    })
  }

  /** The file is looked at each time, so that a new project never gets the visitors of an old one with its name. */
  appAt(name: string): string | undefined | Promise<string | undefined> {
    const app = this.apps.get(name)
    return app && stampFor(app) === this.stamps.get(app) ? app : this.read().then(() => this.apps.get(name))
  }

  stop(): void {
    clearInterval(this.timer)
  }
}

// Every project as an app. The disk is asked, and not watched, so a new or removed folder counts at once.

import type { Context } from '../../shared/fleet/service'
import type { AppStatus } from '../../shared/projects/apps'
import { identityOf } from '../../shared/projects/project-state'
import { checkProject, listApps, listProjects } from '../../shared/projects/projects'
import { App } from './app'
import { CHECK_MS } from './app-process'

/** A busy app's files are looked at no more often than this. */
const LOOK_MS = 10
const SCAN_MS = 2000

export class Apps {
  private readonly known = new Map<string, { app: App; identity: string; lookedAt: number }>()
  private readonly timers = [
    setInterval(() => this.check(), CHECK_MS),
    setInterval(() => this.scan(), SCAN_MS),
  ]

  constructor(private readonly context: Context) {
    this.scan()
  }

  get(name: string): App | undefined {
    const now = performance.now()
    let found = this.known.get(name)
    if (found && now - found.lookedAt < LOOK_MS && (found.app.isRunning || found.app.site)) return found.app
    const identity = identityOf(name)
    if (found && found.identity !== identity) {
      void found.app.close()
      this.known.delete(name)
      found = undefined
    }
    if (!identity) return undefined
    const app = found?.app ?? new App(name, (data) => this.context.bus.announce({ type: 'notice', data }))
    this.known.set(name, { app, identity, lookedAt: now })
    app.look()
    return app
  }

  private check(): void {
    for (const [name, { app }] of this.known) if (app.isRunning) this.get(name)?.check()
  }

  private scan(): void {
    for (const name of new Set([...listProjects(), ...this.known.keys()])) this.get(name)?.wakeIfAsked()
  }

  statuses(): AppStatus[] {
    return listApps().flatMap((name) => this.get(name)?.status() ?? [])
  }

  restart(name: string): void {
    this.get(checkProject(name))?.reload()
  }

  flushLogs(): void {
    for (const { app } of this.known.values()) app.log.flush()
  }

  endStreams(): void {
    for (const { app } of this.known.values()) app.endStreams()
  }

  async stop(): Promise<void> {
    for (const timer of this.timers) clearInterval(timer)
    await Promise.all([...this.known.values()].map(({ app }) => app.close()))
  }
}

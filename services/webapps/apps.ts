// Every project as an app. The disk is asked, and not watched, so a new or removed folder counts at once.

import { join } from 'node:path'
import { cachedReader } from '../../shared/base/cached-file'
import { exportedValue } from '../../shared/base/exports'
import { messageOf } from '../../shared/base/problem'
import { projectDir } from '../../shared/config/paths'
import type { Context } from '../../shared/fleet/service'
import { adviceFor } from '../../shared/projects/advice'
import type { AppStatus, OpenPort } from '../../shared/projects/apps'
import { claimState, identityOf } from '../../shared/projects/project-state'
import { checkProject, listProjects } from '../../shared/projects/projects'
import { isWalled } from '../../shared/projects/wall'
import { App } from './app'
import { Hosts } from './host-process'
import { CHECK_MS } from './limits'

/** A busy app's files are looked at no more often than this. */
const LOOK_MS = 10
/** How often every project is looked at, for apps that ask to stay awake and for logins that have ended. */
const SCAN_MS = 2000

const staysAwake = cachedReader((_, file) => {
  try {
    return exportedValue(file, 'awake') === true
  } catch {
    // Starting it reports the syntax error, and runs the last good version.
    return true
  }
})

export class Apps {
  private readonly known = new Map<string, { app: App; identity: string; lookedAt: number }>()
  private readonly hosts = new Hosts()
  private readonly timers = [
    setInterval(() => this.check(), CHECK_MS),
    setInterval(() => this.scan(), SCAN_MS),
  ]

  constructor(private readonly context: { log: Context['log']; bus: Pick<Context['bus'], 'announce'> }) {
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
    // A renamed project's state, which says whether it is private, must be in place before its first request.
    if (!found) this.claim(name)
    const notify = (data: string): void => this.context.bus.announce({ type: 'notice', data })
    const app = found?.app ?? new App(name, this.hosts, notify)
    this.known.set(name, { app, identity, lookedAt: now })
    app.look()
    return app
  }

  private claim(name: string): void {
    try {
      claimState(name)
    } catch (error) {
      this.context.log.warn(`State of ${name}: ${messageOf(error)}`)
    }
  }

  private check(): void {
    for (const [name, { app }] of this.known) if (app.isRunning) this.get(name)?.check()
  }

  private scan(): void {
    const apps = [...new Set([...listProjects(), ...this.known.keys()])].flatMap(
      (name) => this.get(name) ?? [],
    )
    for (const app of apps)
      if (app.start?.kind === 'module' && staysAwake(join(projectDir(app.name), app.start.file)))
        app.wakeUnasked()
    for (const app of apps) if (app.privacy.settings) void app.recheckVisitors()
    this.hosts.keepSpare(apps.some((app) => app.start && !app.isRunning && !isWalled(app.name)))
  }

  /** With the folders that seem meant to be apps, and are not. */
  statuses(): AppStatus[] {
    return listProjects().flatMap((name): AppStatus[] => {
      const [app, advice] = [this.get(name), adviceFor(name)]
      if (app?.start || app?.site) return [{ ...app.status(), advice }]
      return advice ? [{ name, state: 'off', memory: null, advice }] : []
    })
  }

  async restart(name: string, isUrged = true): Promise<void> {
    await this.get(checkProject(name))?.restart(isUrged)
  }

  /** Puts a change by `private` into force, and gives the ports by which the app can be reached all the same. */
  async applyPrivacy(name: string): Promise<OpenPort[]> {
    const app = this.get(checkProject(name))
    app?.privacy.look()
    await app?.recheckVisitors()
    return (app?.start && app.privacy.settings && (await app.wake())?.ports) || []
  }

  /** What became of a save, for the editor. */
  async settle(name: string): Promise<AppStatus | undefined> {
    const app = this.get(checkProject(name))
    await app?.settle()
    app?.log.flush()
    return app && { ...app.status(), advice: adviceFor(name) }
  }

  flushLogs(): void {
    for (const { app } of this.known.values()) app.log.flush()
  }

  async stop(): Promise<void> {
    for (const timer of this.timers) clearInterval(timer)
    this.hosts.keepSpare(false)
    await Promise.all([...this.known.values()].map(({ app }) => app.close()))
  }
}

// An app's life: asleep until it is wanted, replaced when its code is saved, and started again when it fails.

import { messageOf } from '../../shared/base/problem'
import { ownerTimeZone } from '../../shared/config/settings'
import type { AppStatus } from '../../shared/projects/apps'
import { projectEnvironment, readSecrets } from '../../shared/projects/environment'
import { lastBuild } from '../../shared/projects/output'
import { entryOf } from '../../shared/projects/projects'
import { type Site, siteOf } from '../../shared/projects/sites'
import { AppProcess } from './app-process'
import { AppLog } from './log'
import { exportedLiteral, Sources } from './sources'

/** A request waits this long for newly saved code, and then goes to the old. It waits as long for a back-off. */
const PATIENCE_MS = 1000
const BACK_OFF_MS = { first: 250, most: 15_000, forgottenAfter: 30_000 }
/** Replaced processes that may still be finishing their requests. */
const MAX_RETIRED = 8
/** The terminal is told of one app's trouble no more often than this. The log has all of it. */
const NOTICE_MS = 10_000

export class App {
  readonly log: AppLog
  entry?: string
  site?: Site
  private serving?: AppProcess
  private starting?: Promise<void>
  private readonly processes = new Set<AppProcess>()
  private sources?: Sources
  /** Why the newest code is not what is serving. */
  private fault?: string
  private failures = 0
  private retryAt = 0
  private noticedAt = -Infinity
  private isClosed = false

  constructor(
    readonly name: string,
    private readonly notify: (text: string) => void,
  ) {
    this.log = new AppLog(name)
  }

  /** Brings what is known of the folder up to date, and starts new code if the app is awake. */
  look(): void {
    this.entry = entryOf(this.name)
    const site = siteOf(this.name)
    // Any other folder may be from before sites were served, and its owner may take it for private.
    this.site = site?.kind === 'pub' || lastBuild(this.name) ? site : undefined
    if (!this.starting && this.sources?.hasChanged()) this.reload()
  }

  reload(): void {
    this.sources = this.fault = undefined
    this.failures = this.retryAt = 0
    this.noticedAt = -Infinity
    if (this.serving) this.start()
  }

  private complain(what: string, why: string): void {
    this.log.write('error', `${what}: ${why}`)
    if (performance.now() - this.noticedAt < NOTICE_MS) return
    this.noticedAt = performance.now()
    this.notify(`${this.name}: ${this.log.redact(`${what}: ${why}`)}`)
  }

  private fail(what: string, why: string): void {
    this.fault = why
    this.retryAt =
      performance.now() + Math.min(BACK_OFF_MS.most, BACK_OFF_MS.first * (2 ** this.failures++ - 1))
    this.complain(what, why)
  }

  private start(): void {
    if (this.isClosed) return
    this.starting ??= this.replace()
      .catch((error) => {
        // An editor that saves in two steps was caught between them.
        if (!this.sources?.hasChanged())
          this.fail(
            this.serving ? 'The new code did not start, so the old goes on serving' : 'It did not start',
            messageOf(error),
          )
      })
      .finally(() => {
        this.starting = undefined
      })
  }

  private async replace(): Promise<void> {
    const { name: app, log } = this
    const sources = new Sources(app)
    this.sources = sources
    const [variables, secrets, TZ] = await Promise.all([
      projectEnvironment(app),
      readSecrets(app),
      ownerTimeZone(),
    ])
    if (this.isClosed) return
    log.hide(Object.values(secrets))
    const process = new AppProcess({
      app,
      entry: entryOf(app),
      env: { TZ, ...variables },
      log,
      onError: (text) => this.complain('Error', text),
    })
    this.processes.add(process)
    void process.ended.then((why) => this.onEnd(process, why))
    // Code that hangs as it starts must not keep out the save that mends it.
    const watch = setInterval(() => sources.hasChanged() && process.kill('It was replaced'), PATIENCE_MS)
    const isReady = await process.ready.finally(() => clearInterval(watch))
    if (!isReady) throw new Error((await process.ended) ?? 'It was stopped')

    log.write('nose', this.serving ? 'Reloaded' : 'Started')
    this.serving?.retire()
    this.serving = process
    this.fault = undefined
    for (const oldest of [...this.processes].slice(0, -MAX_RETIRED - 1)) void oldest.stop()
  }

  private onEnd(process: AppProcess, why: string | undefined): void {
    this.processes.delete(process)
    if (process !== this.serving) return
    this.serving = undefined
    if (performance.now() - process.startedAt > BACK_OFF_MS.forgottenAfter) this.failures = 0
    if (why) this.fail('It crashed', why)
  }

  /** The process to use, or nothing while the app cannot start. */
  async wake(): Promise<AppProcess | undefined> {
    if (this.serving && this.starting) await Promise.race([this.starting, Bun.sleep(PATIENCE_MS)])
    for (let tries = 0; !this.serving && (tries === 0 || (!this.fault && tries < 3)); tries++) {
      const wait = this.starting ? 0 : this.retryAt - performance.now()
      if (wait > PATIENCE_MS) break
      if (wait > 0) await Bun.sleep(wait)
      if (!this.serving) this.start()
      await this.starting
    }
    return this.serving
  }

  /** An app that asks to stay awake is started with no request, after a reboot or a crash. */
  wakeIfAsked(): void {
    if (this.serving || !this.entry || performance.now() < this.retryAt) return
    if (exportedLiteral(this.entry, 'awake') === 'true') this.start()
  }

  get isRunning(): boolean {
    return this.processes.size > 0
  }

  check(): void {
    for (const process of this.processes) process.check()
    const { serving } = this
    // The last good process is all that is left of code that has since been broken, so it stays.
    if (!serving?.isIdle || this.fault || this.starting) return
    this.log.write('nose', 'Asleep')
    this.serving = this.sources = undefined
    void serving.stop()
  }

  status(): AppStatus {
    const { name, serving, fault } = this
    const state = serving ? (fault ? 'stale' : 'awake') : fault ? 'failed' : this.entry ? 'asleep' : 'static'
    return { name, state, memory: serving?.memory ?? null, fault: fault && this.log.redact(fault) }
  }

  endStreams(): void {
    for (const process of this.processes) process.endStreams()
  }

  async close(): Promise<void> {
    this.isClosed = true
    this.serving = undefined
    await Promise.all([...this.processes].map((process) => process.stop()))
    this.log.flush()
  }
}

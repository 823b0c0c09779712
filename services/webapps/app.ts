// An app's life: asleep until it is wanted, replaced when its code is saved, and started again when it fails.

import { BackOff } from '../../shared/base/back-off'
import { messageOf, Problem } from '../../shared/base/problem'
import { type AppStatus, portWarning } from '../../shared/projects/apps'
import { isBuilding, type Site } from '../../shared/projects/sites'
import type { Start } from '../../shared/projects/start'
import { isWalled } from '../../shared/projects/wall'
import { hasWall, whyNoWalls } from '../../shared/projects/walls'
import { webappOf } from '../../shared/projects/webapp'
import type { AppProcess } from './app-process'
import { AppPrivacy } from './gate/app-privacy'
import type { Hosts } from './host-process'
import { AppLog } from './log'
import { PushHold } from './push-hold'
import { Sources } from './sources'
import { Starter } from './starter'

/** For this long after a save, requests wait for the new code. After that they go to the old until it is ready. */
export const NEW_CODE_MS = 5000
/** A request waits out a back-off of up to this. */
const PATIENCE_MS = 1000
const BACK_OFF_MS = { first: 250, most: 15_000, forgottenAfter: 30_000 }
/** The terminal is told of one app's trouble no more often than this. The log has all of it. */
const NOTICE_MS = 10_000

/** How a start fails when the old process holds a lock or a port: in so many words, by hanging, or by just exiting. */
const BLOCKED =
  /^[^\n]*(?:\b(?:un)?lock|EADDRINUSE|Failed to listen|\bin use\b|BUSY|already (?:running|open|held|exists)|EEXIST|temporarily unavailable)|^It had not|^It exited/i
const BAD_SOURCE = /Syntax ?error|IndentationError|Cannot find (?:package|module)|ModuleNotFoundError/i

export class App {
  readonly log: AppLog
  readonly privacy: AppPrivacy
  readonly hold: PushHold
  start?: Start
  site?: Site
  private serving?: AppProcess
  private starting?: Promise<void>
  private startingSince = 0
  private readonly starter: Starter
  private sources?: Sources
  /** The last start that worked. */
  private started?: { process: AppProcess; sources: Sources }
  /** Why the newest code is not what is serving. */
  private fault?: string
  private readonly backOff = new BackOff(BACK_OFF_MS.first, BACK_OFF_MS.most)
  private retryAt = 0
  private noticedAt = -Infinity
  private isClosed = false

  constructor(
    readonly name: string,
    hosts: Hosts,
    private readonly notify: (text: string) => void,
  ) {
    this.log = new AppLog(name)
    this.privacy = new AppPrivacy(name)
    this.hold = new PushHold(name, () => Object.assign(this, webappOf(name)))
    this.starter = new Starter(name, hosts, this.log, {
      onError: (text) => this.complain('Error', text),
      onEnd: (process, why) => this.onEnd(process, why),
    })
  }

  /** Brings what is known of the folder up to date, and starts new code if the app is awake. */
  look(): void {
    this.privacy.look()
    Object.assign(this, webappOf(this.name))
    const { sources, serving } = this
    if (this.starting || !sources) return
    const hasOtherSettings = sources.hasOtherSettings(this.start)
    if ((!hasOtherSettings && sources.changes().length === 0) || isBuilding(this.name)) return
    if (!serving) {
      if (hasOtherSettings || this.starter.wasSaved(sources)) this.forgetFailures()
      return
    }
    this.begin(async () => {
      // The app may have said that it wrote those files, in a message that is still on its way.
      await Promise.race([serving.ping(), Bun.sleep(PATIENCE_MS / 2)])
      if (!hasOtherSettings && !this.starter.wasSaved(sources)) return
      if (!hasOtherSettings) this.log.write('nose', `${sources.changes()[0]} has changed`)
      this.forgetFailures()
      await this.replace()
    })
  }

  private forgetFailures(): void {
    this.sources = this.fault = undefined
    this.backOff.reset()
    this.retryAt = 0
    this.noticedAt = -Infinity
  }

  /** Resolves when the code as it is now serves: in a new process, if that `isUrged`. */
  async restart(isUrged = true): Promise<void> {
    while (this.starting) await this.starting
    Object.assign(this, webappOf(this.name))
    if (!this.start && !this.serving) return
    this.forgetFailures()
    if (!isUrged && this.keepsServing()) return
    await this.begin(() => this.replace(isUrged))
    if (this.fault)
      throw new Problem(
        `${this.name} did not ${isUrged ? 'restart' : 'start'}: ${this.log.redact(this.fault)}`,
      )
  }

  /** Resolves when the code as it is now has started or failed, even if the app was asleep. */
  async settle(): Promise<void> {
    while (this.starting) await this.starting
    this.sources?.changes(true)
    this.sources?.countDataAsChanged()
    this.look()
    if (this.start && !this.fault) await this.wake()
    while (this.starting) await this.starting
  }

  /** Whether the running process has the code as it is now, as after a push that changed none, or was undone. */
  private keepsServing(): boolean {
    if (!this.serving || this.started?.process !== this.serving) return false
    const sources = new Sources(this.name, this.start)
    sources.followImports()
    if (sources.isSameAs(this.started.sources)) this.sources = sources
    return this.sources === sources
  }

  private complain(what: string, why: string): void {
    this.log.write('error', `${what}: ${why}`)
    if (performance.now() - this.noticedAt < NOTICE_MS) return
    this.noticedAt = performance.now()
    this.notify(`${this.name}: ${this.log.redact(`${what}: ${why}`)}`)
  }

  private fail(what: string, why: string): void {
    this.fault = why
    this.retryAt = performance.now() + this.backOff.next()
    this.complain(what, why)
  }

  private begin(work: () => Promise<void>): Promise<void> {
    if (!this.starting) this.startingSince = performance.now()
    this.starting ??= work()
      .catch((error) => this.fail('It did not start', messageOf(error)))
      .finally(() => {
        this.starting = undefined
      })
    return this.starting
  }

  private serve(process: AppProcess, news: string): void {
    this.log.write('nose', news)
    if (isWalled(this.name) && whyNoWalls()) this.log.write('nose', `It has no wall: ${whyNoWalls()}`)
    this.serving?.retire()
    this.serving = process
    const warning =
      this.privacy.settings && portWarning(process.ports.filter(({ isLoopback }) => !isLoopback))
    if (warning) this.complain('It is private', warning)
  }

  /** `isUrged` is the owner's `restart`, for which any failure but bad source is worth stopping the old process. */
  private async replace(isUrged = false): Promise<void> {
    const { starter } = this
    const sources = new Sources(this.name, this.start)
    this.sources = sources
    try {
      this.started = { process: await starter.start(sources), sources }
      this.serve(this.started.process, this.serving ? 'Reloaded' : 'Started')
      this.fault = undefined
    } catch (error) {
      const why = messageOf(error)
      if (this.isClosed) return
      // An editor that saves in two steps was caught between them.
      if (starter.wasSaved(sources)) return this.replace(isUrged)
      const mayBeBlocked = isUrged || BLOCKED.test(why.replaceAll(sources.folder, ''))
      if (starter.processes.size > 0 && mayBeBlocked && !BAD_SOURCE.test(why)) {
        this.log.write('nose', 'The new code did not start beside the old, so the old is stopped first')
        this.serving = undefined
        await Promise.all([...starter.processes].map((process) => process.makeWay()))
        return this.replace()
      }
      const lastGood = this.serving ? undefined : await starter.startLastGood(sources)
      if (lastGood) this.serve(lastGood, 'Started the last good version')
      this.fail(
        this.serving ? 'The new code did not start, so the old goes on serving' : 'It did not start',
        why,
      )
    }
  }

  private onEnd(process: AppProcess, why: string | undefined): void {
    if (process !== this.serving) return
    this.serving = undefined
    if (performance.now() - process.startedAt > BACK_OFF_MS.forgottenAfter) this.backOff.reset()
    if (why) this.fail('It crashed', why)
  }

  /** The process to use, if there is one and no newer is on its way. */
  get current(): AppProcess | undefined {
    return this.starting ? undefined : this.serving
  }

  /** The process to use, or nothing while the app cannot start. */
  async wake(): Promise<AppProcess | undefined> {
    const patience = this.startingSince + NEW_CODE_MS - performance.now()
    if (this.serving && this.starting && patience > 0)
      await Promise.race([this.starting, Bun.sleep(patience)])
    for (let tries = 0; !this.serving && (tries === 0 || (!this.fault && tries < 3)); tries++) {
      const wait = this.starting ? 0 : this.retryAt - performance.now()
      if (wait > PATIENCE_MS || this.isClosed) break
      if (wait > 0) await Bun.sleep(wait)
      if (!this.serving) await this.begin(() => this.replace())
    }
    return this.serving
  }

  /** For an app that asks to stay awake: it is started with no request, after a reboot or a crash. */
  wakeUnasked(): void {
    if (!this.serving && performance.now() >= this.retryAt) void this.begin(() => this.replace())
  }

  async recheckVisitors(): Promise<void> {
    await Promise.all([...this.starter.processes].map((process) => process.recheckVisitors()))
  }

  get isServing(): boolean {
    return this.serving !== undefined
  }

  get isRunning(): boolean {
    return this.starter.processes.size > 0
  }

  check(): void {
    for (const process of this.starter.processes) process.check()
    const { serving } = this
    // A stale app stays awake, since waking it would mean waiting for the broken code to fail again.
    if (!serving?.isIdle || this.fault || this.starting) return
    this.log.write('nose', 'Asleep')
    this.serving = this.sources = this.started = undefined
    void serving.stop()
  }

  status(): AppStatus {
    const { name, serving, fault } = this
    const state = serving ? (fault ? 'stale' : 'awake') : fault ? 'failed' : this.start ? 'asleep' : 'static'
    return {
      name,
      state,
      memory: serving?.memory ?? null,
      fault: fault && this.log.redact(fault),
      isPrivate: this.privacy.settings !== undefined,
      isWalled: hasWall(name),
    }
  }

  async close(): Promise<void> {
    this.isClosed = true
    this.serving = undefined
    await this.starter.close()
    this.log.flush()
  }
}

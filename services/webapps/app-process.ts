// One run of an app's code, and the checks on its health.

import { memoryOf, processTree, signalGroup } from '../../shared/base/processes'
import { eachLine } from '../../shared/base/run'
import type { OpenPort } from '../../shared/projects/apps'
import type { Variables } from '../../shared/projects/environment'
import { manifestIn } from '../../shared/projects/manifest'
import type { Start } from '../../shared/projects/start'
import { formatSize } from '../../shared/values/print'
import { AppSocket, freePort } from './app-sockets'
import type { Work } from './host/background'
import type { FromHost, Ready } from './host/from-host'
import type { HostProcess, Hosts } from './host-process'
import { APP_LIMITS, CHECK_MS } from './limits'
import type { AppLog } from './log'
import { openPorts } from './open-ports'
import { Upstream } from './proxy/upstream'
import { claimData } from './users'

export type Run = {
  app: string
  start?: Start
  cwd: string
  variables: Variables
  timeZone: string
  log: AppLog
  onError(text: string): void
  onWrite(path: string, isOpen: boolean): void
}

/** Lines of standard error that are kept, to say why a program ended. */
const LAST_WORDS = 8

export class AppProcess {
  /** There once it is ready. */
  upstream?: Upstream
  /** Gives why it ended, or nothing if it was asked to. */
  readonly ended: Promise<string | undefined>
  /** Gives whether it came to serve. */
  readonly ready: Promise<boolean>
  readonly startedAt = performance.now()
  private readonly host: HostProcess
  private readonly socket: AppSocket
  private readonly uid?: number
  private readonly port = freePort()
  private readonly readiness = Promise.withResolvers<boolean>()
  private readonly jobs = new Map<string, (error?: string) => void>()
  /** One for each ping that has no answer yet. */
  private readonly pings: (() => void)[] = []
  private lastWords: string[] = []
  private isStopped = false
  private fault?: string
  private idleMs = APP_LIMITS.idleMs
  private work: Work = 'none'
  private jobEndedAt = 0
  private retiredAt?: number
  private silentChecks = 0

  constructor(
    private readonly run: Run,
    hosts: Hosts,
  ) {
    const { app, start, cwd, log } = run
    const { folder, uid } = claimData(app)
    const variables = { ...run.variables, ...(start?.kind === 'module' && start.env) }
    const { name, version } = manifestIn(cwd) ?? {}
    const PORT = String(this.port)
    const env = {
      ...{ TZ: run.timeZone, NODE_ENV: 'production', PORT },
      ...(name && { npm_package_name: name }),
      ...(version && { npm_package_version: version }),
      // Without it SvelteKit takes every request for HTTPS, and refuses forms that come over HTTP.
      PROTOCOL_HEADER: 'x-forwarded-proto',
      ...variables,
      ...((start?.kind === 'program' || !(Number(variables.PORT) > 0)) && { PORT }),
      ...{ NOSE_PROJECT: app, NOSE_DATA: folder },
    }
    this.uid = uid
    this.socket = new AppSocket(uid)
    const socketFolder = this.socket.folder
    this.host = hosts.launch({
      type: 'start',
      app,
      start,
      cwd,
      env,
      variables: Object.keys(variables),
      uid,
      socketFolder,
    })
    this.host.onMessage = (message) => this.receive(message)
    const { stdout, stderr, exited } = this.host.child
    void eachLine(stdout, (line) => log.write('out', line))
    const errorsRead = eachLine(stderr, (line) => {
      this.lastWords = [...this.lastWords.slice(1 - LAST_WORDS), line]
      log.write('error', line)
    })
    this.ready = this.readiness.promise
    this.ended = exited.then(async (code) => {
      signalGroup(this.host.child.pid, 'SIGKILL')
      // A child that left the group may hold the pipe open.
      if (!this.upstream) await Promise.race([errorsRead, Bun.sleep(100)])
      return this.tidyUp(code)
    })
  }

  private tidyUp(code: number): string | undefined {
    const { signalCode } = this.host.child
    this.socket.remove()
    const said = this.upstream ? [] : this.lastWords
    if (!this.isStopped)
      this.fault ??= [
        signalCode ? `It was ended by ${signalCode}` : `It exited with code ${code}`,
        ...said,
      ].join('\n')
    for (const finish of this.jobs.values()) finish(this.fault ?? 'The app was stopped')
    for (const answered of this.pings.splice(0)) answered()
    this.readiness.resolve(false)
    return this.fault
  }

  private receive(message: FromHost): void {
    if (message.type === 'fatal') this.fault ??= message.text
    else if (message.type === 'error') this.run.onError(message.text)
    else if (message.type === 'wrote') this.run.onWrite(message.path, message.isOpen)
    else if (message.type === 'job') this.jobs.get(message.name)?.(message.error)
    else if (message.type === 'ready' && !this.upstream) this.becomeReady(message)
    else if (message.type === 'pong') {
      if (this.upstream) this.silentChecks = 0
      this.work = message.work
      this.pings.shift()?.()
    }
  }

  private becomeReady({ socket, hostname, awake }: Ready): void {
    const unix = socket && this.socket.take(socket)
    if (!unix && !hostname) return this.kill('It did not open its socket')
    if (awake !== false) this.idleMs = awake === true ? Infinity : Math.max(1, awake) * 1000
    this.upstream = new Upstream(unix ? { unix } : { hostname: hostname!, port: this.port })
    this.silentChecks = 0
    this.readiness.resolve(true)
  }

  /** Resolves once all that the process said before now has been heard. */
  ping(): Promise<void> {
    this.host.send({ type: 'ping' })
    return new Promise((answered) => (this.host.isAlive ? this.pings.push(answered) : answered()))
  }

  /** Gives the job's error, if it had one. */
  runJob(name: string, file: string): Promise<string | undefined> {
    this.host.send({ type: 'job', name, file })
    return new Promise<string | undefined>((finish) => this.jobs.set(name, finish)).finally(() => {
      this.jobs.delete(name)
      this.jobEndedAt = performance.now()
    })
  }

  get isAlive(): boolean {
    return this.host.isAlive
  }

  get memory(): number {
    return processTree(this.host.child.pid).reduce((sum, pid) => sum + memoryOf(pid), 0)
  }

  get ports(): OpenPort[] {
    const found = openPorts(this.host.child.pid, this.uid)
    // Where /proc cannot tell, a program's PORT is taken to be open to all.
    const isUnseen = process.platform !== 'linux' && this.run.start?.kind === 'program'
    return isUnseen ? [{ port: this.port, isLoopback: false }] : found
  }

  /** Ends the exchanges of visitors who may no longer come in. */
  async recheckVisitors(): Promise<void> {
    await Promise.all([...(this.upstream?.exchanges ?? [])].map((exchange) => exchange.cutIfForbidden()))
  }

  get isInUse(): boolean {
    return this.jobs.size > 0 || Boolean(this.upstream?.exchanges.size)
  }

  /** Work that goes on after a response counts as use, for a limited time. */
  private isUnusedFor(ms: number): boolean {
    if (!this.upstream || this.isInUse || this.silentChecks > 1) return false
    const extra = APP_LIMITS.workMs[this.run.start?.kind === 'program' ? 'unseen' : this.work]
    return performance.now() - Math.max(this.upstream.usedAt, this.jobEndedAt) > Math.max(ms, extra)
  }

  get isIdle(): boolean {
    return this.isUnusedFor(this.idleMs)
  }

  /** Call it every `CHECK_MS`. It counts checks, not seconds, so that a suspend does not mark every app as hung. */
  check(): void {
    const { memory, stuckMs, startMs } = APP_LIMITS
    const kind = this.run.start?.kind ?? 'module'
    const silentMs = this.silentChecks++ * CHECK_MS
    if (this.memory > memory) return this.kill(`It used more than ${formatSize(memory)} of memory`)
    if (!this.upstream && silentMs > startMs[kind])
      this.kill(
        `It had not ${kind === 'program' ? 'listened on the port in PORT' : 'started'} after ${startMs[kind] / 1000} seconds`,
      )
    if (!this.upstream) return
    if (silentMs > stuckMs)
      return this.kill(`It did not answer for ${stuckMs / 1000} seconds. Is it in an endless loop?`)
    this.upstream.closeIdle()
    if (this.retiredAt !== undefined) this.checkRetired(performance.now() - this.retiredAt)
    void this.ping()
  }

  private checkRetired(retiredFor: number): void {
    const { socketsMs, quietStreamMs, requestsMs } = APP_LIMITS.retired
    for (const exchange of retiredFor > socketsMs ? this.upstream!.exchanges : [])
      if (exchange.state === 'switched' || performance.now() - exchange.activeAt > quietStreamMs)
        exchange.askToReconnect()
    if (this.isUnusedFor(CHECK_MS * 2) || (retiredFor > requestsMs && this.jobs.size === 0)) void this.stop()
  }

  /** It gets no new requests, and ends when it has finished those that it has. */
  retire(): void {
    this.retiredAt ??= performance.now()
  }

  /** Stops it soon, for a successor that cannot start beside it. */
  async makeWay(): Promise<void> {
    for (const exchange of this.upstream?.exchanges ?? []) exchange.askToReconnect()
    const deadline = performance.now() + APP_LIMITS.makeWayMs
    while (this.isInUse && performance.now() < deadline) await Bun.sleep(10)
    await this.stop()
  }

  kill(why: string): void {
    this.fault ??= why
    this.host.child.kill('SIGKILL')
  }

  async stop(): Promise<void> {
    if (!this.isStopped) this.host.send({ type: 'stop' })
    this.isStopped = true
    const timer = setTimeout(() => this.host.child.kill('SIGKILL'), APP_LIMITS.graceMs)
    await this.ended
    clearTimeout(timer)
  }
}

// One run of an app's code, and the watch that is kept on it.

import { chownSync, lstatSync, mkdirSync, renameSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import * as v from 'valibot'
import { memoryOf, signalGroup } from '../../shared/base/processes'
import { eachLine } from '../../shared/base/run'
import { projectDir, socketPath } from '../../shared/config/paths'
import type { Variables } from '../../shared/projects/environment'
import { namesIn } from '../../shared/projects/projects'
import { spawnUserCode } from '../../shared/projects/user-code'
import { formatSize } from '../../shared/values/print'
import type { ToHost } from './host/messages'
import type { AppLog } from './log'
import { claimData } from './users'

const Text = v.pipe(
  v.string(),
  v.transform((text) => text.slice(0, 4000)),
)

// The app's own code can send these too, so nothing in them is trusted.
const FromHost = v.variant('type', [
  v.object({ type: v.literal('ready'), awake: v.union([v.boolean(), v.number()]) }),
  v.object({ type: v.literal('pong'), open: v.number() }),
  v.object({ type: v.picklist(['error', 'fatal']), text: Text }),
  v.object({ type: v.literal('job'), name: v.string(), error: v.optional(Text) }),
])
export type FromHost = v.InferInput<typeof FromHost>

export const CHECK_MS = 250
const APP_LIMITS = { memory: 512_000_000, stuckSeconds: 10, startSeconds: 30, idleSeconds: 300 }
/** A replaced process has its endless streams ended after a moment, and is given long for its downloads. */
const RETIRE_MS = { streams: 1000, requests: 600_000 }
/** Between SIGTERM, on which an app may tidy up, and SIGKILL. */
const GRACE_MS = 2000

const socketsDir = (): string => dirname(socketPath('apps', 'any'))

export function clearSockets(): void {
  for (const name of namesIn(socketsDir())) rmSync(join(socketsDir(), name), { recursive: true, force: true })
}

type Launch = { app: string; entry?: string; env: Variables; log: AppLog; onError(text: string): void }

export class AppProcess {
  readonly socket = socketPath('apps', crypto.randomUUID().slice(0, 13))
  /** Ways to end what has no end of its own: WebSockets and event streams. */
  readonly streams = new Set<() => void>()
  /** Gives why it ended, or nothing if it was asked to. */
  readonly ended: Promise<string | undefined>
  /** Gives whether it came to serve. */
  readonly ready: Promise<boolean>
  readonly startedAt = performance.now()
  private readonly child: Bun.Subprocess<'ignore', 'pipe', 'pipe'>
  private readonly readiness = Promise.withResolvers<boolean>()
  private readonly ownFolder = this.socket.replace(/\.sock$/, '')
  private readonly jobs = new Map<string, (error?: string) => void>()
  private isReady = false
  private isStopped = false
  private fault?: string
  private idleMs = APP_LIMITS.idleSeconds * 1000
  private usedAt = performance.now()
  private retiredAt?: number
  private waiting = 0
  private silentChecks = 0

  constructor(private readonly launch: Launch) {
    const { app, entry = '', env, log } = launch
    const { folder, uid } = claimData(app)
    mkdirSync(this.ownFolder, { mode: 0o700 })
    if (uid !== undefined) chownSync(this.ownFolder, uid, uid)
    this.child = spawnUserCode(join(import.meta.dir, 'host/main.ts'), {
      cwd: projectDir(app),
      env: {
        ...env,
        NOSE_PROJECT: app,
        NOSE_DATA: folder,
        NOSE_ENTRY: entry,
        NOSE_SOCKET: join(this.ownFolder, 's'),
      },
      uid,
      ipc: (message) => {
        const { success, output } = v.safeParse(FromHost, message)
        if (success) this.receive(output)
      },
    })
    void eachLine(this.child.stdout, (line) => log.write('out', line))
    void eachLine(this.child.stderr, (line) => log.write('error', line))
    this.ready = this.readiness.promise
    this.ended = this.child.exited.then((code) => this.tidyUp(code))
  }

  private tidyUp(code: number): string | undefined {
    const { pid, signalCode } = this.child
    signalGroup(pid, 'SIGKILL')
    for (const path of [this.socket, this.ownFolder]) rmSync(path, { recursive: true, force: true })
    if (!this.isStopped)
      this.fault ??= signalCode ? `It was ended by ${signalCode}` : `It exited with code ${code}`
    for (const finish of this.jobs.values()) finish(this.fault ?? 'The app was stopped')
    this.readiness.resolve(false)
    return this.fault
  }

  /** Moved out of the app's reach, so that it cannot swap in a link to someone else's socket. */
  private takeSocket(): boolean {
    try {
      renameSync(join(this.ownFolder, 's'), this.socket)
      return lstatSync(this.socket).isSocket()
    } catch {
      return false
    }
  }

  private receive(message: FromHost): void {
    this.silentChecks = 0
    if (message.type === 'fatal') this.fault ??= message.text
    else if (message.type === 'error') this.launch.onError(message.text)
    else if (message.type === 'job') this.jobs.get(message.name)?.(message.error)
    else if (message.type === 'pong' && message.open > 0) this.usedAt = performance.now()
    else if (message.type === 'ready' && !this.isReady) {
      if (message.awake !== false)
        this.idleMs = message.awake === true ? Infinity : Math.max(1, message.awake) * 1000
      this.isReady = this.takeSocket()
      this.usedAt = performance.now()
      if (this.isReady) this.readiness.resolve(true)
      else this.kill('It did not open its socket')
    }
  }

  private send(message: ToHost): void {
    if (this.child.exitCode === null && this.child.signalCode === null) this.child.send(message)
  }

  /** Counts the process as in use until this settles. */
  async use<T>(work: Promise<T>): Promise<T> {
    this.waiting++
    try {
      return await work
    } finally {
      this.waiting--
      this.usedAt = performance.now()
    }
  }

  /** Gives the job's error, if it had one. */
  runJob(name: string, file: string): Promise<string | undefined> {
    this.send({ type: 'job', name, file })
    return this.use(
      new Promise<string | undefined>((finish) => this.jobs.set(name, finish)).finally(() =>
        this.jobs.delete(name),
      ),
    )
  }

  get memory(): number {
    return memoryOf(this.child.pid)
  }

  get staysAwake(): boolean {
    return this.idleMs === Infinity
  }

  private isUnusedFor(ms: number): boolean {
    return this.waiting === 0 && this.silentChecks <= 1 && performance.now() - this.usedAt > ms
  }

  get isIdle(): boolean {
    return this.isUnusedFor(this.idleMs)
  }

  /** Call it every `CHECK_MS`. Silence is counted in checks, so that a machine that was asleep blames nobody. */
  check(): void {
    const { memory, stuckSeconds, startSeconds } = APP_LIMITS
    if (this.memory > memory) return this.kill(`It used more than ${formatSize(memory)} of memory`)
    const silentSeconds = (this.silentChecks++ * CHECK_MS) / 1000
    if (!this.isReady)
      return silentSeconds > startSeconds
        ? this.kill(`It had not started after ${startSeconds} seconds`)
        : undefined
    if (silentSeconds > stuckSeconds)
      return this.kill(`It did not answer for ${stuckSeconds} seconds. Is it in an endless loop?`)
    this.send({ type: 'ping' })

    if (this.retiredAt === undefined) return
    const retiredFor = performance.now() - this.retiredAt
    if (retiredFor > RETIRE_MS.streams) this.endStreams()
    if (this.isUnusedFor(CHECK_MS * 2) || (retiredFor > RETIRE_MS.requests && this.jobs.size === 0))
      void this.stop()
  }

  /** It gets no new requests, and ends when it has finished those that it has. */
  retire(): void {
    this.retiredAt ??= performance.now()
  }

  endStreams(): void {
    for (const end of this.streams) end()
  }

  kill(why: string): void {
    this.fault ??= why
    this.child.kill('SIGKILL')
  }

  async stop(): Promise<void> {
    if (!this.isStopped) this.child.kill('SIGTERM')
    this.isStopped = true
    const timer = setTimeout(() => this.child.kill('SIGKILL'), GRACE_MS)
    await this.ended
    clearTimeout(timer)
  }
}

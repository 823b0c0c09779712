// One open WebSocket. It sends the client the session's log, each entry once and in order, and posts the
// client's requests to the Redis inbox.

import { availableParallelism, freemem, totalmem } from 'node:os'
import { messageOf, Problem } from '../../shared/base/problem'
import { Queue } from '../../shared/base/queue'
import type { Device } from '../../shared/config/names'
import type { Bus } from '../../shared/fleet/bus'
import { VERSION } from '../../shared/fleet/health'
import { persistently, runOf } from '../../shared/fleet/redis'
import { publicState, SessionStore } from '../../shared/fleet/sessions'
import {
  MAX_EDIT_BYTES,
  MAX_SOURCE_LENGTH,
  type ServerMessage,
  type SessionEvent,
} from '../../shared/protocol/messages'
import { failure } from '../../shared/protocol/report'
import { type Posted, type Request, readRequest } from '../../shared/protocol/requests'
import { plural } from '../../shared/values/print'
import { standInFor } from './withheld'

/**
 * `after` is the last log entry that the client has. Without it, the client gets the entries not yet
 * delivered to anyone.
 */
export type SocketData = { session: string; token: string; origin: string; device: Device; after?: number }

/** With this many bytes unsent, a slow tab stops getting live entries, and catches up from the log later. */
const MAX_BUFFERED = 512_000
/** How many log entries are read at a time while catching up. */
const CATCH_UP_BATCH = 50
/** How long a line waits for Redis to come back before it is refused. */
const REDIS_WAIT_MS = 10_000
/** How many of one tab's messages may be queued for posting. */
const MAX_WAITING = 2000

export class Tab {
  project = ''
  isClosed = false
  readonly store: SessionStore
  private seq: number | undefined
  private isLive = false
  private missedLive = false
  private drained?: () => void
  private readonly syncs = new Queue()
  private readonly posts = new Queue()
  private waiting = 0

  constructor(
    readonly socket: Bun.ServerWebSocket<SocketData>,
    private readonly bus: Bus,
    private readonly sendCatalog: (tab: Tab) => Promise<void>,
  ) {
    this.store = new SessionStore(bus.redis, socket.data.session)
    this.seq = socket.data.after
    const listening = bus.listen(this.store.key, this.onPublished)
    void this.syncs.run(() => listening)
    // The first answer must not overtake `session:start`.
    const started = Promise.race([this.sync(true), Bun.sleep(REDIS_WAIT_MS / 2)])
    void this.posts.run(() => started)
  }

  send(message: ServerMessage): void {
    this.socket.send(JSON.stringify(message))
  }

  private readonly onPublished = (text: string): void => {
    const seq = Number(/^\{"seq":(\d+)/.exec(text)?.[1])
    const hasRoom = this.socket.getBufferedAmount() < MAX_BUFFERED
    // A message with no number, such as progress, is not in the log. It is dropped if the tab is behind.
    if (!seq) return void (this.isLive && hasRoom && this.socket.send(text))
    if (this.isLive && seq === this.seq! + 1 && hasRoom) return this.deliver(seq, text)
    this.missedLive = true
    // Entry 1 after later ones means that Redis has lost the session, so the tab starts again from
    // `session:start`.
    if (this.isLive && (seq > this.seq! || seq === 1)) void this.sync(seq <= this.seq!)
  }

  private deliver(seq: number, text: string): void {
    this.socket.send(text)
    this.seq = seq
    const type = /^\{"seq":\d+,"type":"([\w:]+)"/.exec(text)?.[1]
    if (type === 'output' && this.socket.data.after === undefined) this.store.mark('delivered', seq)
    const project = type === 'session:update' && JSON.parse(text).data?.project
    if (!this.isLive || !project) return
    this.project = project
    void this.sendCatalog(this)
  }

  /**
   * Brings the tab up to date from the log. With `sendsStart`, `session:start` goes first, as on a new
   * connection.
   */
  sync(sendsStart: boolean): Promise<void> {
    this.isLive = false
    return this.syncs
      .run(() => persistently(this.bus.redis, () => this.catchUp(sendsStart)))
      .catch((error) => this.socket.close(1011, messageOf(error).slice(0, 100)))
  }

  private async catchUp(sendsStart: boolean): Promise<void> {
    if (this.isClosed) return
    this.isLive = false
    const { state, seq, delivered, cleared, open } = await this.store.snapshot()
    this.seq ??= delivered
    this.seq = Math.max(this.seq > seq ? 0 : this.seq, cleared)
    if (sendsStart) {
      const machine = { version: VERSION, memory: totalmem(), free: freemem(), cores: availableParallelism() }
      const run = await runOf(this.bus.redis)
      this.send({ type: 'session:start', data: publicState(state), after: this.seq, upTo: seq, machine, run })
    }
    if (sendsStart || state.project !== this.project) {
      this.project = state.project
      await this.sendCatalog(this)
    }

    do {
      this.missedLive = false
      while (this.socket.getBufferedAmount() >= MAX_BUFFERED && !this.isClosed)
        await new Promise<void>((resume) => (this.drained = resume))
      const entries = await this.store.entriesAfter(this.seq, CATCH_UP_BATCH)
      const missed = (entries[0]?.seq ?? Math.max(seq, this.seq) + 1) - this.seq - 1
      if (missed > 0) this.send({ type: 'missed', data: missed })
      this.seq += missed
      for (const entry of entries) this.deliver(entry.seq, entry.text)
      this.missedLive ||= entries.length === CATCH_UP_BATCH
    } while (this.missedLive && !this.isClosed)
    this.isLive = true
    this.send({ type: 'ready', open, upTo: seq })
  }

  drain(): void {
    this.drained?.()
  }

  receive(text: string): void {
    try {
      const request = readRequest(text)
      if (request.type === 'ping') return this.send({ type: 'pong' })
      if (this.waiting >= MAX_WAITING)
        return this.refuse(request, new Problem('Not run: too many messages at once'))
      this.waiting++
      void this.posts
        .run(() => this.post(request))
        .catch((error) => this.refuse(request, error))
        .finally(() => this.waiting--)
    } catch (error) {
      this.send({ type: 'error', data: messageOf(error) })
    }
  }

  private refuse(request: Request, error: unknown): void {
    const isFull = /^(?:MISCONF|OOM)|-MISCONF/.test(messageOf(error))
    const problem =
      error instanceof Problem
        ? error
        : new Problem(isFull ? 'Not run: Redis cannot write. Is the disk full?' : messageOf(error))
    if (request.type === 'input' || request.type === 'save-file')
      this.send({ type: 'output', id: request.id, data: failure(problem) })
    else this.send({ type: 'error', data: problem.message })
  }

  private async post(request: Request): Promise<void> {
    const { session, origin, device } = this.socket.data
    if (request.type === 'clear') return this.store.mark('cleared', this.seq ?? 0)
    if (request.type === 'answer') return this.tellShrimp('answer', { session, text: request.data })
    const limit = request.type === 'input' ? MAX_SOURCE_LENGTH : MAX_EDIT_BYTES
    if (
      typeof (request as { data?: unknown }).data === 'string' &&
      (request as { data: string }).data.length > limit
    ) {
      throw new Problem(
        `The ${request.type === 'input' ? 'source' : 'file'} is too long: the limit is ${plural(limit, 'character')}`,
      )
    }
    const post: Posted = { session, origin, device, request }
    const standIn = await standInFor(request)
    if (standIn !== undefined && (request.type === 'input' || request.type === 'save-file')) {
      post.ticket = crypto.randomUUID()
      post.request = { ...request, data: standIn }
      await this.tellShrimp('hold', { ticket: post.ticket, data: request.data })
    }
    if (request.type !== 'input') return this.store.write({ post }, REDIS_WAIT_MS)
    const events: SessionEvent[] = [{ type: 'input', id: request.id, data: standIn ?? request.data }]
    post.run = request.run
    await this.store.write({ key: request.key, post, events, opens: request.id }, REDIS_WAIT_MS)
  }

  /**
   * For what may be a secret: it is sent by pub/sub, which Redis never writes to disk. It waits until shrimp
   * can be reached instead of being sent twice, since a second copy of an answer could answer the next question.
   */
  private async tellShrimp(method: 'answer' | 'hold', argument: object): Promise<void> {
    const deadline = Date.now() + REDIS_WAIT_MS
    const isHeard = (): Promise<boolean> => this.bus.ask('shrimp', 'vitals').then(Boolean, () => false)
    while (!(await isHeard()) && Date.now() < deadline) await Bun.sleep(100)
    await this.bus.ask('shrimp', method, argument, REDIS_WAIT_MS)
  }

  /** Resolves when every request received so far has been posted. */
  close(): Promise<void> {
    this.isClosed = true
    this.drain()
    this.bus.stopListening(this.store.key, this.onPublished)
    this.store.mark('delivered', this.seq ?? 0)
    return this.posts.finished()
  }
}

// One terminal session, seen from outside its runner: a queue of requests, handled one at a time.

import { resolve } from 'node:path'
import { messageOf, Problem } from '../../../shared/base/problem'
import { projectDir } from '../../../shared/config/paths'
import { setTimeZone, settingsFile } from '../../../shared/config/settings'
import { persistently } from '../../../shared/fleet/redis'
import type { Context } from '../../../shared/fleet/service'
import {
  freshState,
  publicState,
  SessionStore,
  type StoredState,
  type Write,
} from '../../../shared/fleet/sessions'
import { explainFault } from '../../../shared/projects/faults'
import { checkProject, listProjects } from '../../../shared/projects/projects'
import { CANCELLED, type Result, type SessionEvent } from '../../../shared/protocol/messages'
import { failure } from '../../../shared/protocol/report'
import type { Posted, Request } from '../../../shared/protocol/requests'
import { remember } from '../../../shared/shell/history'
import { saveFile } from '../../../shared/text/editing'
import { forgetCopies } from './forget'
import { RunningLine } from './line'
import type { RunnerProcess } from './runners'
import { LogWriter } from './writer'

/** A request, with the ID of its entry in the Redis inbox. `withheld` is its real data, if that holds a secret. */
export type InboxItem = Posted & { entry: string; withheld?: string }
export type Pool = { takeRunner(): RunnerProcess }

/** How many lines may wait behind the running one. */
const MAX_QUEUED = 1000

export const idOf = (request: Request): string | undefined =>
  request.type === 'input' || request.type === 'save-file' ? request.id : undefined

export class SupervisedSession {
  readonly store: SessionStore
  readonly writer: LogWriter
  state: StoredState = freshState()
  runner?: RunnerProcess
  running?: RunningLine
  lastUsed = Date.now()
  private readonly queue: InboxItem[] = []
  private current?: InboxItem & { cancelled?: boolean }
  private working?: Promise<void>
  private isLoaded = false
  private isClosing = false

  constructor(
    readonly id: string,
    readonly context: Context,
    private readonly pool: Pool,
  ) {
    this.store = new SessionStore(context.bus.redis, id)
    this.writer = new LogWriter(this.store, context.log)
  }

  get isBusy(): boolean {
    return this.working !== undefined
  }

  accept(item: InboxItem): void {
    const { request } = item
    if (request.type === 'cancel' || request.type === 'session:end')
      this.cancel(request.type === 'cancel' ? request.id : undefined)
    if (request.type === 'cancel') void this.finish(item)
    else if (this.queue.length >= MAX_QUEUED)
      void this.refuse(item, `Not run: ${MAX_QUEUED} lines are waiting already`)
    else {
      this.queue.push(item)
      this.working ??= this.work()
    }
  }

  /** With no id, cancels the running line and all that wait. */
  private cancel(id: string | undefined): void {
    const matches = ({ request }: InboxItem): boolean =>
      request.type === 'input' && (id === undefined || request.id === id)
    for (const item of this.queue.filter(matches)) {
      this.queue.splice(this.queue.indexOf(item), 1)
      void this.refuse(item, CANCELLED)
    }
    if (!this.current || !matches(this.current)) return
    this.current.cancelled = true
    this.running?.cancel()
  }

  refuse(item: InboxItem, why: string): Promise<void> {
    return this.finish(item, failure(new Problem(why)))
  }

  private finish({ entry, request }: InboxItem, result?: Result, more: Write = {}): Promise<void> {
    const id = idOf(request)
    const answer: SessionEvent[] = !result
      ? []
      : id === undefined
        ? [{ type: 'error', data: String(result.output) }]
        : [{ type: 'output', id, data: result }]
    return this.writer.writeUntilStored({
      ...more,
      events: [...(more.events ?? []), ...answer],
      closes: id,
      finishes: entry,
    })
  }

  /** Applies changes to the state, and returns the write that stores and announces them. */
  update(changes: Partial<StoredState>): Write {
    const before = publicState(this.state)
    this.state = { ...this.state, ...changes }
    const changed = Object.entries(publicState(this.state)).filter(
      ([key, value]) => !Bun.deepEquals(value, before[key]),
    )
    return changed.length
      ? { state: this.state, events: [{ type: 'session:update', data: Object.fromEntries(changed) }] }
      : {}
  }

  private async work(): Promise<void> {
    const { redis } = this.context.bus
    if (!this.isLoaded) this.state = (await persistently(redis, () => this.store.snapshot())).state
    this.isLoaded = true
    for (
      this.current = this.queue.shift();
      this.current && !this.isClosing;
      this.current = this.queue.shift()
    ) {
      const item = this.current
      await this.handle(item).catch((error) => this.finish(item, failure(explainFault(error))))
    }
    this.lastUsed = Date.now()
    this.working = undefined
  }

  private async handle(item: InboxItem): Promise<void> {
    const { request } = item
    if (request.type === 'input') return this.runInput(item, request)
    if (request.type === 'save-file') {
      await saveFile(resolve(this.state.cwd, request.id), item.withheld ?? request.data)
      return this.finish(item, { status: 'ok', output: `Saved ${request.id}` })
    }
    if (request.type === 'session:update') {
      const { lastProject, mode, timeZone } = request.data
      const project = request.data.project ?? listProjects().find((name) => name === lastProject)
      if (timeZone && !(await settingsFile().read())?.timeZone) await setTimeZone(timeZone)
      const place = project !== undefined && { project: checkProject(project), cwd: projectDir(project) }
      return this.finish(
        item,
        undefined,
        this.update({ ...place, values: { ...this.state.values, ...(mode && { mode }) } }),
      )
    }
    this.dropRunner()
    await this.finish(item)
    this.state = freshState()
    await this.store.forget()
  }

  private async ensureRunner(): Promise<RunnerProcess> {
    if (this.runner?.isAlive) return this.runner
    const variables = await persistently(this.context.bus.redis, () => this.store.variables())
    this.runner = this.pool.takeRunner()
    this.runner.send({ type: 'open', session: this.id, variables })
    return this.runner
  }

  private async runInput(
    item: InboxItem,
    { id, data, json = false, remember: remembers }: Request & { type: 'input' },
  ): Promise<void> {
    const source = item.withheld ?? data
    if (remembers && /^\S/.test(source))
      await remember(data).catch((error) => this.context.log.warn(`History: ${messageOf(error)}`))
    // Mark the line as started in Redis before running it, so that a restart can never run it twice.
    if (!(await this.writer.write({ starts: item.entry, events: [{ type: 'running', id }] })))
      throw new Problem('Not run: Redis has no memory left for sessions')
    // After the write, which may wait for long: a runner that died meanwhile would never answer.
    const runner = await this.ensureRunner()
    if (this.current?.cancelled) throw new Problem(CANCELLED)

    this.running = new RunningLine(this, runner, id)
    const { origin, device } = item
    runner.send({ type: 'run', id, source, json, state: this.state, origin, device })
    const { secrets } = this.running
    const { result, write } = await this.running.ended
    this.running = undefined
    await this.finish(item, result, write)
    if (!secrets.isEmpty)
      await forgetCopies(secrets, this.store, this.context.bus.redis).catch((error) =>
        this.context.log.warn(`A copy of a secret may be left: ${messageOf(error)}`),
      )
  }

  dropRunner(): void {
    this.runner?.kill()
    this.runner = undefined
  }

  /**
   * Gives the running line `graceMs` to finish, then kills it. Queued lines stay in the inbox, to run after
   * the restart.
   */
  async close(graceMs: number, why: string): Promise<void> {
    this.isClosing = true
    await Promise.race([this.working, Bun.sleep(graceMs)])
    this.running?.cutOff(why)
    await Promise.race([this.working, Bun.sleep(graceMs)])
    this.dropRunner()
  }
}

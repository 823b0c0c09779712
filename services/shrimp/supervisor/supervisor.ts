// Takes requests from the inbox, and hands each to its session.

import { Problem } from '../../../shared/base/problem'
import { parseJson } from '../../../shared/fleet/bus'
import { connectRedis, persistently, runOf } from '../../../shared/fleet/redis'
import type { Context } from '../../../shared/fleet/service'
import { INBOX, STARTED } from '../../../shared/fleet/sessions'
import { Posted } from '../../../shared/protocol/requests'
import { type RunnerProcess, SpareRunner } from './runners'
import { type InboxItem, idOf, SupervisedSession } from './session'

/**
 * Past `kept` runners, the one that has been idle longest is stopped. With `most` busy at once, a new line is
 * refused.
 */
const MAX_RUNNERS = { kept: 24, most: 64 }
const IDLE_MS = 10 * 60_000
/** At start-up, older lines in the inbox are refused: the user no longer expects them to run. */
const STALE_MS = 60_000
const CUT_OFF = 'This line was cut off: the shrimp service restarted. It will not be run again.'
const MAY_HAVE_RUN =
  'This line was cut off: the fleet restarted, and it may or may not have run. It will not be run again.'
const SECRET_LOST = 'Not run: the shrimp service restarted, and what holds a secret is not stored meanwhile.'

export class Supervisor {
  /** Data that is kept out of the inbox, by its ticket, until its entry arrives. */
  private readonly held = new Map<string, string>()
  /**
   * The runs of Redis that this process has seen. Its writes are synced late, so an earlier run may have ended
   * in a power cut that kept a line and lost its started mark. Refusing such lines needs no sync for each.
   */
  private readonly runs = new Set<string>()
  private readonly sessions = new Map<string, SupervisedSession>()
  private readonly spare = new SpareRunner()
  private readonly reader = connectRedis('shrimp')
  private readonly sweeper = setInterval(() => this.sweep(), 30_000)
  private isStopping = false

  constructor(private readonly context: Context) {
    void this.read()
  }

  private session(id: string): SupervisedSession {
    if (!this.sessions.has(id)) this.sessions.set(id, new SupervisedSession(id, this.context, this))
    return this.sessions.get(id)!
  }

  takeRunner(): RunnerProcess {
    const owners = [...this.sessions.values()].filter(({ runner }) => runner?.isAlive)
    const idle = owners.filter(({ isBusy }) => !isBusy).sort((a, b) => a.lastUsed - b.lastUsed)
    if (owners.length - idle.length >= MAX_RUNNERS.most)
      throw new Problem(`Not run: ${MAX_RUNNERS.most} sessions are running commands already`)
    for (const session of idle.slice(0, Math.max(0, owners.length + 1 - MAX_RUNNERS.kept)))
      session.dropRunner()
    return this.spare.take()
  }

  private sweep(): void {
    for (const [id, session] of this.sessions) {
      if (session.isBusy || (session.runner && Date.now() - session.lastUsed < IDLE_MS)) continue
      session.dropRunner()
      this.sessions.delete(id)
    }
  }

  answer({ session, text }: { session: string; text: string }): void {
    this.sessions.get(session)?.runner?.send({ type: 'answer', text })
  }

  hold(ticket: string, data: string): void {
    this.held.set(ticket, data)
    setTimeout(() => this.held.delete(ticket), STALE_MS).unref()
  }

  private async read(): Promise<void> {
    const { reader } = this
    const started = new Set(await persistently(reader, () => reader.smembers(STARTED)))
    const staleBefore = Date.now() - STALE_MS
    let after = '0'
    let isBacklog = true
    while (!this.isStopping) {
      const found = await persistently(reader, async () => {
        this.runs.add(await runOf(reader))
        return reader.xread('BLOCK', 5000, 'STREAMS', INBOX, after)
      }).catch(() => Bun.sleep(500))
      if (this.isStopping) return
      // If Redis lost its data, read from the start: new entry IDs come from the clock, which on a Pi may
      // have gone back.
      if (!found && (await reader.exists(INBOX).catch(() => 1)) === 0) after = '0'
      for (const [entry, [, text]] of found?.[0]?.[1] ?? []) {
        after = entry
        const posted = parseJson(Posted, text ?? '')
        if (!posted) {
          reader.xdel(INBOX, entry).catch(() => {})
          continue
        }
        const item: InboxItem = { ...posted, entry, withheld: this.held.get(posted.ticket ?? '') }
        this.held.delete(posted.ticket ?? '')
        const session = this.session(item.session)
        if (started.delete(entry)) void session.refuse(item, CUT_OFF)
        else if (item.run && !this.runs.has(item.run) && idOf(item.request))
          void session.refuse(item, MAY_HAVE_RUN)
        else if (item.ticket && item.withheld === undefined) void session.refuse(item, SECRET_LOST)
        else if (isBacklog && Number.parseInt(entry, 10) < staleBefore)
          void session.refuse(item, 'Not run: the shrimp service was down when this was typed.')
        else session.accept(item)
      }
      isBacklog = false
    }
  }

  async stop(): Promise<void> {
    this.isStopping = true
    clearInterval(this.sweeper)
    this.reader.disconnect()
    await Promise.all([...this.sessions.values()].map((session) => session.close(700, CUT_OFF)))
    this.spare.stop()
  }
}

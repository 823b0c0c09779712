// What a tab needs from the other services: its project's commands, the apps and the shares. A service that
// is slow or down is asked again until it answers.

import { BackOff } from '../../shared/base/back-off'
import type { Bus } from '../../shared/fleet/bus'
import type { Catalog, ServerMessage, ShareStatus } from '../../shared/protocol/messages'
import type { Tab } from './tab'

/** A connecting tab waits for the first attempt, so that one is short. Nothing waits for the later ones. */
const ANSWER_MS = { shrimp: 2000, tunnel: 300, later: 30_000 }
const RETRY_MS = { first: 250, most: 10_000 }

type Ask = (project: string, ms: number) => Promise<ServerMessage[]>

/** One service's part of the catalog. */
class Part {
  /** By project, so that many tabs reconnecting at once share one request. */
  readonly inFlight = new Map<string, Promise<ServerMessage[] | undefined>>()
  private readonly unanswered = new Set<Tab>()
  private isRetrying = false

  constructor(
    private readonly ask: Ask,
    private readonly firstMs: number,
  ) {}

  async send(tab: Tab, ms = this.firstMs): Promise<void> {
    const { project } = tab
    const key = `${ms} ${project}`
    const asking = this.inFlight.get(key) ?? this.ask(project, ms).catch(() => undefined)
    this.inFlight.set(key, asking)
    const messages = await asking
    if (this.inFlight.get(key) === asking) this.inFlight.delete(key)
    if (tab.project !== project) return
    for (const message of messages ?? []) tab.send(message)
    if (messages || tab.isClosed) return void this.unanswered.delete(tab)
    this.unanswered.add(tab)
    if (!this.isRetrying) void this.retry()
  }

  private async retry(): Promise<void> {
    this.isRetrying = true
    const backOff = new BackOff(RETRY_MS.first, RETRY_MS.most)
    while (this.unanswered.size > 0) {
      await Bun.sleep(backOff.next())
      await Promise.all([...this.unanswered].map((tab) => this.send(tab, ANSWER_MS.later)))
    }
    this.isRetrying = false
  }
}

export class Catalogs {
  private readonly parts: Part[]

  constructor(bus: Bus) {
    const commands: Ask = async (project, ms) => {
      const { shapes, hasFont, apps } = await bus.ask<Catalog>('shrimp', 'catalog', project, ms)
      return [
        { type: 'commands', data: shapes.map(({ name }) => name), shapes, hasFont },
        { type: 'apps', data: apps },
      ]
    }
    const shares: Ask = async (_project, ms) => [
      { type: 'shares', data: await bus.ask<ShareStatus[]>('tunnel', 'shares', undefined, ms) },
    ]
    this.parts = [new Part(commands, ANSWER_MS.shrimp), new Part(shares, ANSWER_MS.tunnel)]
  }

  /** Resolves after the first attempt, whether or not that was answered. */
  readonly send = async (tab: Tab): Promise<void> => {
    await Promise.all(this.parts.map((part) => part.send(tab)))
  }

  /** After a change, the answers that are on their way may be out of date, so they are not shared. */
  changed(): void {
    for (const { inFlight } of this.parts) inFlight.clear()
  }
}

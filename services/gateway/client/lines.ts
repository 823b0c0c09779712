// The session's command lines: sends each once, and matches what comes back to its entry.

import { withoutSecrets } from '../../../grammar/secrets'
import { CANCELLED, MAX_SOURCE_LENGTH, type SessionEvent } from '../../../shared/protocol/messages'
import type { Connection } from './connection'
import { Entry } from './entry'
import { highlighted } from './prompt/language'
import type { Scrollback } from './scrollback'
import { randomId } from './session-id'

const UNKNOWN_FATE = 'This line was cut off, and its answer is lost. It will not be run again.'

export class Lines {
  private readonly open = new Map<string, Entry>()
  /** Lines that the server has not confirmed yet. */
  private readonly unconfirmed = new Map<string, { source: string; wasSent: boolean; run?: string }>()
  /** The run of Redis that lines go to now. By it the server can tell that a line may have run before a power cut. */
  run?: string
  /** Answers that were typed while offline, by line. */
  private readonly unsentAnswers = new Map<string, string>()

  constructor(
    private readonly scrollback: Scrollback,
    private readonly connection: Connection,
  ) {}

  private begin(id: string, line: string): Entry {
    const entry = this.scrollback.add(new Entry(highlighted(line)))
    this.open.set(id, entry)
    return entry
  }

  private end(id: string, why: string): void {
    this.open.get(id)?.fail(why)
    this.open.delete(id)
    this.unconfirmed.delete(id)
  }

  private send(id: string, source: string): void {
    const { isReady } = this.connection
    const run = this.unconfirmed.get(id)?.run
    this.unconfirmed.set(id, { source, wasSent: isReady, run: run ?? (isReady ? this.run : undefined) })
    if (isReady) this.connection.send({ type: 'input', id, key: id, data: source, remember: true, run })
  }

  private answer(id: string, data: string): void {
    if (this.connection.isReady) this.connection.send({ type: 'answer', id, data })
    else this.unsentAnswers.set(id, data)
  }

  submit(source: string): Entry {
    const id = randomId()
    const entry = this.begin(id, withoutSecrets(source.slice(0, MAX_SOURCE_LENGTH)))
    // One character too many is enough for the server to refuse it.
    this.send(id, source.slice(0, MAX_SOURCE_LENGTH + 1))
    return entry
  }

  /** Returns whether anything was running. */
  cancel(): boolean {
    const wasBusy = this.open.size > 0
    for (const [id, { wasSent }] of this.unconfirmed) if (!wasSent) this.end(id, CANCELLED)
    this.unsentAnswers.clear()
    if (wasBusy) this.connection.sendSoon({ type: 'cancel' })
    return wasBusy
  }

  /**
   * Fails the lines that were sent but not confirmed. Part of the log is gone, so they may or may not have
   * run.
   */
  failUnconfirmed(): void {
    for (const [id, { wasSent }] of this.unconfirmed) if (wasSent) this.end(id, UNKNOWN_FATE)
  }

  /** Fails every line that was sent, after Redis has lost the session. */
  failAllSent(): void {
    for (const id of this.open.keys())
      if (this.unconfirmed.get(id)?.wasSent !== false) this.end(id, UNKNOWN_FATE)
  }

  /**
   * Called once the log is read up to `upTo`. Fails the lines that the server no longer has open, and after a
   * reconnect sends the unconfirmed ones again.
   */
  caughtUp(stillOpen: string[], upTo: number, isAfterReconnect: boolean): void {
    for (const [id, entry] of this.open)
      if ((entry.seq ?? Infinity) <= upTo && !stillOpen.includes(id)) this.end(id, UNKNOWN_FATE)
    if (isAfterReconnect) for (const [id, { source }] of this.unconfirmed) this.send(id, source)
    // Only to a line that is still waiting: another line's question must not get it.
    for (const [id, data] of this.unsentAnswers) if (this.open.has(id)) this.answer(id, data)
    this.unsentAnswers.clear()
  }

  find(id: string): Entry | undefined {
    return this.open.get(id)
  }

  /** Applies an event to its line's entry, and returns that entry. */
  apply(event: SessionEvent & { id: string; seq?: number }): Entry {
    const { id } = event
    const entry = this.open.get(id) ?? this.begin(id, event.type === 'input' ? event.data : '…')
    this.unconfirmed.delete(id)
    entry.seq ??= event.seq
    if (event.type !== 'input' && entry.status === 'waiting') entry.setStatus('running')
    if (event.type === 'stream:replace') entry.empty()
    if (event.type === 'stream:append' || event.type === 'stream:replace')
      entry.append(event.data, event.partial)
    if (event.type === 'question') {
      this.unsentAnswers.delete(id)
      entry.ask(event.data.question, event.data.hidden, (data) => this.answer(id, data))
    }
    if (event.type === 'output') {
      entry.finish(event.data)
      this.open.delete(id)
    }
    this.scrollback.trimSoon()
    return entry
  }
}

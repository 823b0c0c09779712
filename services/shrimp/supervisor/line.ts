// One running line: turns the runner's messages into session events, and kills the runner if it ignores
// Ctrl-C or uses too much memory.

import { Problem } from '../../../shared/base/problem'
import type { Context } from '../../../shared/fleet/service'
import type { SessionStore, StoredState, Write } from '../../../shared/fleet/sessions'
import { CANCELLED, type Output, type Result, type SessionEvent } from '../../../shared/protocol/messages'
import { failure } from '../../../shared/protocol/report'
import { SecretValues } from '../../../shared/protocol/secret-values'
import { outputText } from '../../../shared/shell/view'
import { MAX_MEMORY, OUT_OF_MEMORY } from '../../../shared/values/pace'
import type { FromRunner } from '../runner/messages'
import type { RunnerProcess } from './runners'
import type { LogWriter } from './writer'

/** A runner that has not noticed Ctrl-C by now is in a busy loop. */
const CANCEL_MS = 60
/** How long a runner may take to stop once it has acknowledged Ctrl-C. */
const STUCK_MS = 3000
const MEMORY_CHECK_MS = 100

/** What a running line needs from its session. */
type LineOwner = {
  id: string
  context: Context
  store: SessionStore
  writer: LogWriter
  update(changes: Partial<StoredState>): Write
  dropRunner(): void
}

type Ending = { result: Result; write: Write }

export class RunningLine {
  private readonly outcome = Promise.withResolvers<Ending>()
  readonly ended = this.outcome.promise
  /** The values that this line has made secrets. */
  readonly secrets = new SecretValues()
  private readonly watch: Timer
  private deadline?: Timer
  private isStreaming = false
  private isOver = false

  constructor(
    private readonly session: LineOwner,
    private readonly runner: RunnerProcess,
    private readonly id: string,
  ) {
    session.writer.resetPace()
    runner.listener = {
      message: (message) => this.receive(message),
      text: (text) => this.show(text, 'partial', text.length),
      exit: (how) => this.cutOff(`The command's process ${how}`),
    }
    // Shrimp checks its own memory between instructions. This catches TypeScript, which does not.
    this.watch = setInterval(
      () => runner.memory > MAX_MEMORY * 1.3 && this.cutOff(OUT_OF_MEMORY),
      MEMORY_CHECK_MS,
    )
  }

  private show(data: Output, how: 'line' | 'partial' | 'replace', size: number): Promise<void> {
    const { id, session } = this
    // Output that arrives after the line has ended, as from a timer or a child process, is shown as a notice.
    if (this.isOver)
      return session.writer.paced({ events: [{ type: 'notice', data: outputText(data).trimEnd() }] }, size)
    const events: SessionEvent[] = this.isStreaming
      ? []
      : [{ type: 'stream:start', id, session: session.id, data: null }]
    this.isStreaming = true
    events.push({
      type: how === 'replace' ? 'stream:replace' : 'stream:append',
      id,
      session: session.id,
      data,
      ...(how === 'partial' && { partial: true }),
    })
    return session.writer.paced({ events }, size)
  }

  private receive(message: FromRunner): void {
    const { id, session, runner } = this
    const { type, ...data } = message
    switch (message.type) {
      case 'show':
      case 'send': {
        const { size } = message
        const stored =
          message.type === 'show'
            ? this.show(message.output, message.how, size)
            : session.writer.paced({ events: [message.message as SessionEvent] }, size)
        return void stored.then(() => runner.send({ type: 'stored', size }))
      }
      case 'progress':
        return void session.context.bus.send(session.store.key, { type, id, data })
      case 'question':
        return void session.writer.write({ events: [{ type, id, data } as SessionEvent] })
      case 'state': {
        const write = session.update({ project: message.project, cwd: message.cwd, values: message.values })
        if (write.state) void session.writer.write(write)
        return
      }
      case 'secret':
        return void this.secrets.add(message.value)
      case 'cancelling':
        return void this.cutOffAfter(STUCK_MS)
      case 'done': {
        if (message.retire) session.dropRunner()
        const write = {
          ...session.update({ variables: message.names }),
          variables: Object.fromEntries(message.changes),
        }
        // Wait one turn of the event loop, for output that is still in the runner's stdout and stderr pipes.
        setImmediate(() => this.end(message.result, write))
      }
    }
  }

  private end(result: Result, write: Write = {}): void {
    if (this.isOver) return
    this.isOver = true
    clearInterval(this.watch)
    clearTimeout(this.deadline)
    const { id, session } = this
    const events = [...(write.events ?? [])]
    if (this.isStreaming) events.push({ type: 'stream:end', id, session: session.id, data: null })
    const { game } = Object(result.output) as { game?: string }
    if (game) events.push({ type: 'game:start', id, data: game })
    this.outcome.resolve({ result, write: { ...write, events } })
  }

  private cutOffAfter(ms: number): void {
    clearTimeout(this.deadline)
    this.deadline = setTimeout(() => this.cutOff(CANCELLED), ms)
  }

  cancel(): void {
    if (this.deadline) return
    this.runner.send({ type: 'cancel' })
    this.cutOffAfter(CANCEL_MS)
  }

  /** Kills the runner. The next one starts with the variables as they were before this line. */
  cutOff(why: string): void {
    if (this.isOver) return
    this.session.dropRunner()
    this.end(failure(new Problem(why)))
  }
}

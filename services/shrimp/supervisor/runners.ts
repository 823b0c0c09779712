// A runner's process, and the spare one that is started in advance so that a new session need not wait.

import { join } from 'node:path'
import * as v from 'valibot'
import { memoryOf, signalGroup } from '../../../shared/base/processes'
import { spawnUserCode } from '../../../shared/projects/user-code'
import { FromRunner, type ToRunner } from '../runner/messages'

export type RunnerListener = {
  message(message: FromRunner): void
  /** Text that went straight to standard output or error, as from a child process. */
  text(text: string): Promise<void>
  exit(how: string): void
}

export class RunnerProcess {
  listener?: RunnerListener
  private readonly process: Bun.Subprocess<'ignore', 'pipe', 'pipe'>

  constructor() {
    this.process = spawnUserCode(join(import.meta.dir, '../runner/main.ts'), {
      cwd: '/',
      ipc: (message) => v.is(FromRunner, message) && this.listener?.message(message),
    })
    for (const stream of [this.process.stdout, this.process.stderr]) void this.relay(stream)
    void this.process.exited.then((code) => {
      signalGroup(this.process.pid, 'SIGKILL')
      this.listener?.exit(
        this.process.signalCode ? `was ended by ${this.process.signalCode}` : `exited with code ${code}`,
      )
    })
  }

  private async relay(stream: ReadableStream<Uint8Array>): Promise<void> {
    const decoder = new TextDecoder()
    for await (const chunk of stream) await this.listener?.text(decoder.decode(chunk, { stream: true }))
  }

  get isAlive(): boolean {
    return this.process.exitCode === null && this.process.signalCode === null
  }

  get memory(): number {
    return memoryOf(this.process.pid)
  }

  send(message: ToRunner): void {
    if (this.isAlive) this.process.send(message)
  }

  kill(): void {
    this.listener = undefined
    if (this.isAlive) signalGroup(this.process.pid, 'SIGKILL')
  }
}

export class SpareRunner {
  private waiting? = new RunnerProcess()
  private refill?: Timer

  take(): RunnerProcess {
    const runner = this.waiting?.isAlive ? this.waiting : new RunnerProcess()
    this.waiting = undefined
    // A moment later, so that starting the next one does not slow this one's first line.
    clearTimeout(this.refill)
    this.refill = setTimeout(() => {
      this.waiting = new RunnerProcess()
    }, 100)
    return runner
  }

  stop(): void {
    clearTimeout(this.refill)
    this.waiting?.kill()
  }
}

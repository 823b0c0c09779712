// The process in which one session's commands run.

import { format } from 'node:util'
import { preferForOomKill } from '../../../shared/base/processes'
import { findCommand } from '../../../shared/commands/catalog'
import { DEFAULT_PROJECT } from '../../../shared/config/names'
import { view } from '../../../shared/shell/view'
import type { ToRunner } from './messages'
import { Runner } from './runner'

const send = process.send!.bind(process)
const runner = new Runner((message) => void send(message))

// Send console output over IPC. Through the stdout pipe, it could arrive after the command's result.
for (const method of ['log', 'info', 'warn', 'error', 'debug'] as const) {
  console[method] = (...args: unknown[]): void => void runner.outbox.show(view(format(...args)), 'line')
}
for (const stream of [process.stdout, process.stderr]) {
  // A chunk may end in the middle of a character.
  const decoder = new TextDecoder()
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    const text = decoder.decode(Buffer.from(chunk), { stream: true })
    if (text) runner.outbox.show(view(text), 'partial')
    const done = rest.at(-1)
    if (typeof done === 'function') queueMicrotask(() => done())
    return true
  }
}

process.title = 'nose-runner'
process.on('message', (message: ToRunner) => runner.receive(message))
process.on('disconnect', () => process.exit(0))
process.on('uncaughtException', (error) => runner.uncaught(error))
process.on('unhandledRejection', (error) => runner.uncaught(error))
preferForOomKill()

// Warm up the command lookup while this is still the spare runner, so that its first line is fast.
findCommand(DEFAULT_PROJECT, 'echo')

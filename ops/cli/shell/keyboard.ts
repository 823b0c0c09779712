// Reads lines for `nose shell`: with editing, history and completion from a terminal, and plainly from a pipe.

import { createInterface, type Interface } from 'node:readline'
import { Writable } from 'node:stream'
import { Problem } from '../../../shared/base/problem'
import { complete } from './complete'
import type { Engine } from './engine'

const MAX_HISTORY = 2000
export const INTERRUPTED = Symbol()

export class Keyboard {
  readonly isTerminal = Boolean(process.stdin.isTTY && process.stdout.isTTY)
  private readonly lines: Interface
  /** Lines that were pasted or typed ahead. */
  private readonly typed: (string | typeof INTERRUPTED)[] = []
  private wake?: () => void
  private isClosed = false
  private question?: { isHidden: boolean }

  constructor(engine: Engine, history: string[]) {
    const output = new Writable({
      write: (chunk, _encoding, done): void => {
        if (!this.question?.isHidden) process.stdout.write(chunk)
        done()
      },
    })
    Object.defineProperty(output, 'columns', { get: () => process.stdout.columns })
    this.lines = createInterface({
      input: process.stdin,
      output: this.isTerminal ? output : undefined,
      terminal: this.isTerminal,
      history: history.filter((line) => !line.includes('\n')).reverse(),
      historySize: MAX_HISTORY,
      completer: (line: string, done: (error: null, result: [string[], string]) => void): void =>
        void complete(engine, line).then((result) => done(null, result)),
    })
    // An answer may be a secret, and a line that starts with a space asks not to be kept.
    this.lines.on('history', (kept) => (this.question || kept[0]?.startsWith(' ')) && kept.shift())
    this.lines.on('line', (line) => this.take(line))
    this.lines.on('close', () => {
      this.isClosed = true
      this.wake?.()
    })
    this.lines.on('SIGINT', () => {
      this.typed.length = 0
      if (this.wake) this.interrupt()
      if (!this.wake || this.question) engine.cancel()
    })
  }

  private take(line: string | typeof INTERRUPTED): void {
    this.typed.push(line)
    this.wake?.()
  }

  private interrupt(): void {
    this.lines.write('', { ctrl: true, name: 'e' })
    this.lines.write('', { ctrl: true, name: 'u' })
    process.stdout.write('^C\n')
    this.take(INTERRUPTED)
  }

  /** Nothing, at the end of the input. */
  async read(prompt: string): Promise<string | typeof INTERRUPTED | undefined> {
    if (this.typed.length === 0 && !this.isClosed) {
      this.lines.setPrompt(prompt)
      if (this.isTerminal) this.lines.prompt(true)
      await new Promise<void>((resolve) => (this.wake = resolve))
      this.wake = undefined
    }
    return this.typed.shift()
  }

  readonly ask = async (question: string, isHidden: boolean): Promise<string> => {
    if (isHidden && this.isTerminal) process.stdout.write(`${question} `)
    this.question = { isHidden }
    const answer = await this.read(`${question} `)
    this.question = undefined
    if (isHidden && this.isTerminal) process.stdout.write('\n')
    if (typeof answer !== 'string') throw new Problem(`No answer was given to: ${question}`)
    return answer
  }

  close(): void {
    this.lines.close()
  }
}

// The host's own terminal: printing results, and asking questions.

import { writeSync } from 'node:fs'
import { errorCode, Problem } from '../../shared/base/problem'
import type { Output, Progress } from '../../shared/protocol/messages'
import { outputText } from '../../shared/shell/view'
import { formatSize } from '../../shared/values/print'

export const [STDOUT, STDERR] = [1, 2]

let isShowingProgress = false
let onReaderGone = (): void => process.exit(0)

/** When the reader of a pipe leaves, this process exits, but only after `cleanUp`. */
export function beforeOutputEnds(cleanUp: () => Promise<unknown>): void {
  onReaderGone = () => {
    onReaderGone = () => {}
    void cleanUp().finally(() => process.exit(0))
  }
}

/** Writes synchronously, so that exiting loses nothing and a slow reader holds the command back. */
export function write(stream: number, text: string): void {
  if (isShowingProgress) writeSync(STDERR, '\r\x1b[K')
  isShowingProgress = false
  for (let bytes = Buffer.from(text); bytes.length > 0; ) {
    try {
      bytes = bytes.subarray(writeSync(stream, bytes))
    } catch (error) {
      if (errorCode(error) === 'EPIPE') {
        onReaderGone()
        return
      }
      if (errorCode(error) !== 'EAGAIN') throw error
      Bun.sleepSync(1)
    }
  }
}

export function printOutput(stream: number, output: Output, isPartial = false): void {
  const text = outputText(output)
  if (output !== null) write(stream, isPartial || text.endsWith('\n') ? text : `${text}\n`)
}

let lastProgress = performance.now()

export function printProgress({ label, done, total }: Progress): void {
  if (performance.now() - lastProgress < 200 || !process.stderr.isTTY) return
  lastProgress = performance.now()
  write(STDERR, `${label} ${formatSize(done)}${total ? ` of ${formatSize(total)}` : ''}`)
  isShowingProgress = true
}

/** Reads a line from the keyboard, or from whatever is piped in. */
export async function askLine(question: string, hidden: boolean): Promise<string> {
  // Loaded here, because it would slow every `nose eval`.
  const [{ createInterface }, { Writable }] = await Promise.all([
    import('node:readline'),
    import('node:stream'),
  ])
  const terminal = Boolean(process.stdin.isTTY)
  const output = hidden ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr
  const lines = createInterface({ input: process.stdin, output, terminal, prompt: `${question} ` })
  if (terminal && hidden) write(STDERR, `${question} `)
  else if (terminal) lines.prompt()
  return new Promise<string>((resolve, reject) => {
    lines.once('line', resolve).once('SIGINT', () => lines.close())
    lines.once('close', () => reject(new Problem(`No answer was given to: ${question}`)))
  }).finally(() => {
    lines.close()
    if (terminal && hidden) write(STDERR, '\n')
  })
}

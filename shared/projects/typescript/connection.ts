// A `tsc --lsp` process, and the JSON-RPC that it speaks on its standard input and output.

import { dirname, join } from 'node:path'
import { Problem } from '../../base/problem'
import { memoryOf } from '../../base/processes'
import { formatSize } from '../../values/print'

/** Seven times what a small app needs, and under half of the shrimp service's limit under Compose. */
const MAX_CHECKER_BYTES = 750_000_000
const MEMORY_CHECK_MS = 500
/** Time for a Pi to check a large project. A process that takes longer is stuck. */
const ANSWER_MS = 60_000

type Message = {
  id?: number | string
  method?: string
  params?: unknown
  result?: unknown
  error?: { message: string }
}

/** The native program itself. The `tsc` in node_modules/.bin would keep a Node process running beside it. */
export function tscPath(): string {
  try {
    const wrapper = dirname(Bun.resolveSync('typescript/package.json', import.meta.dir))
    const build = `@typescript/typescript-${process.platform}-${process.arch}/package.json`
    return join(dirname(Bun.resolveSync(build, wrapper)), 'lib/tsc')
  } catch {
    throw new Problem(
      'TypeScript is not installed for this kind of machine',
      'Install NOSE Pluto’s packages again.',
    )
  }
}

async function* messagesIn(stream: ReadableStream<Uint8Array>): AsyncGenerator<Message> {
  let rest = Buffer.alloc(0)
  for await (const chunk of stream) {
    rest = Buffer.concat([rest, chunk])
    for (let end = rest.indexOf('\r\n\r\n'); end >= 0; end = rest.indexOf('\r\n\r\n')) {
      const next = end + 4 + Number(/content-length: *(\d+)/i.exec(rest.toString('latin1', 0, end))?.[1])
      if (rest.length < next) break
      yield JSON.parse(rest.toString('utf8', end + 4, next))
      rest = rest.subarray(next)
    }
  }
}

export class Connection {
  /** Why it ended. */
  ended?: Problem
  private readonly child: Bun.Subprocess<'pipe', 'pipe', 'ignore'>
  private readonly waiting = new Map<unknown, (reply: Message) => void>()
  private readonly watch: Timer
  private lastId = 0

  /** `answer` replies to the server's own requests, which it waits for. */
  constructor(
    folder: string,
    private readonly answer: (method: string, params: unknown) => unknown,
    maxBytes = MAX_CHECKER_BYTES,
  ) {
    // With no PATH it cannot run npm, which it would do to download types. It exits when its input closes.
    this.child = Bun.spawn([tscPath(), '--lsp', '--stdio'], {
      cwd: folder,
      env: { PATH: '', HOME: process.env.HOME, GOMEMLIMIT: String(Math.round(maxBytes * 0.8)) },
      stdio: ['pipe', 'pipe', 'ignore'],
    })
    this.watch = setInterval(() => {
      if (memoryOf(this.child.pid) > maxBytes)
        this.end(`TypeScript needed more than its ${formatSize(maxBytes)} of memory`)
    }, MEMORY_CHECK_MS)
    void this.read()
      .catch(() => {})
      .then(() => this.end('TypeScript stopped unexpectedly'))
  }

  private async read(): Promise<void> {
    for await (const message of messagesIn(this.child.stdout)) {
      const { id, method, params } = message
      if (method === undefined) this.waiting.get(id)?.(message)
      else if (id !== undefined) this.send({ id, result: this.answer(method, params) ?? null })
    }
  }

  private send(message: Message): void {
    if (this.ended) return
    const body = JSON.stringify({ jsonrpc: '2.0', ...message })
    // A write fails only if the process has died, which `read` notices.
    Promise.try(async () => {
      const { stdin } = this.child
      await Promise.all([
        stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`),
        stdin.flush(),
      ])
    }).catch(() => {})
  }

  notify(method: string, params: unknown): void {
    this.send({ method, params })
  }

  async request<T>(method: string, params: unknown, signal?: AbortSignal): Promise<T> {
    if (this.ended) throw this.ended
    const id = ++this.lastId
    const cancel = (): void => this.notify('$/cancelRequest', { id })
    const timer = setTimeout(
      () => this.end(`TypeScript did not answer in ${ANSWER_MS / 1000} seconds`),
      ANSWER_MS,
    )
    signal?.addEventListener('abort', cancel)
    const { result, error } = await new Promise<Message>((resolve) => {
      this.waiting.set(id, resolve)
      this.send({ id, method, params })
    })
    clearTimeout(timer)
    signal?.removeEventListener('abort', cancel)
    this.waiting.delete(id)
    if (error) throw new Problem(error.message)
    return result as T
  }

  end(why: string): void {
    if (this.ended) return
    this.ended = new Problem(why)
    clearInterval(this.watch)
    this.child.kill('SIGKILL')
    for (const reply of this.waiting.values()) reply({ error: this.ended })
  }
}

// Runs `git http-backend`, a CGI program, for one request.

import { spawn } from 'node:child_process'
import { accessSync, constants, mkdirSync } from 'node:fs'
import { type FileHandle, open, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { type Duplex, PassThrough, Readable } from 'node:stream'
import { tempBeside } from '../../../shared/base/files'
import { pushesPath } from '../../../shared/projects/git/journal'
import { GIT_LIMITS, gitEnvironment, type Repository } from '../../../shared/projects/git/repository'

const HOOKS = join(import.meta.dir, 'hooks')
/** Room for the list of branches before the pack, so that it is git that finds the pack too large, and says so. */
const MAX_BODY = GIT_LIMITS.packBytes + 10_000_000

/**
 * Stores a request's body in a file that has no name. Caddy stops reading a request once the answer has
 * begun, and git answers before it has read all.
 */
export async function storeBody({ body }: Request): Promise<FileHandle> {
  mkdirSync(pushesPath(), { recursive: true })
  const path = tempBeside(pushesPath('body'))
  const file = await open(path, 'wx+', 0o600)
  try {
    await rm(path)
    let size = 0
    for await (const chunk of body ?? []) {
      // At a position, so that the file's own offset stays at the start, for git.
      for (let at = 0; at < chunk.length && size < MAX_BODY; )
        at += (await file.write(chunk, at, chunk.length - at, size + at)).bytesWritten
      size += chunk.length
    }
    return file
  } catch (error) {
    await file.close()
    throw error
  }
}

export class Backend {
  readonly response: Promise<Response>
  readonly exited: Promise<unknown>
  /** The other end of the pre-receive hook's descriptor 3. */
  readonly hook: Duplex
  private readonly output = new PassThrough()
  private readonly printed: Promise<unknown>

  /** `path` is such as `/info/refs`. */
  constructor(repository: Repository, path: string, request: Request, body?: FileHandle) {
    // Git passes over a hook that it cannot run, and would then accept a push that was never deployed.
    accessSync(join(HOOKS, 'pre-receive'), constants.X_OK)
    const env = {
      ...gitEnvironment({ 'core.hooksPath': HOOKS }),
      GIT_PROJECT_ROOT: repository.folder,
      GIT_HTTP_EXPORT_ALL: '1',
      PATH_INFO: path,
      REQUEST_METHOD: request.method,
      QUERY_STRING: new URL(request.url).search.slice(1),
      CONTENT_TYPE: request.headers.get('content-type') ?? '',
      HTTP_CONTENT_ENCODING: request.headers.get('content-encoding') ?? '',
      HTTP_GIT_PROTOCOL: request.headers.get('git-protocol') ?? '',
    }
    const child = spawn('git', ['http-backend'], {
      cwd: '/',
      env,
      stdio: [body?.fd ?? 'ignore', 'pipe', 'ignore', 'pipe'],
    })
    const stdout = child.stdout!
    this.hook = (child.stdio[3] as Duplex).on('error', () => {})
    this.exited = new Promise((resolve) => child.on('exit', resolve).on('error', resolve))
    this.printed = new Promise((resolve) => stdout.on('end', resolve).on('close', resolve))
    // With nobody to read it, git's output is dropped, so that git comes to its end.
    const drop = (): void => void stdout.unpipe().resume()
    this.output.on('close', drop).on('error', () => {})
    request.signal.addEventListener('abort', drop)
    this.response = this.readHead(stdout)
  }

  private readHead(stdout: Readable): Promise<Response> {
    return new Promise((resolve) => {
      let head = Buffer.alloc(0)
      const read = (chunk: Buffer): void => {
        head = Buffer.concat([head, chunk])
        const end = head.indexOf('\r\n\r\n')
        if (end < 0) return
        const lines = String(head.subarray(0, end)).split('\r\n')
        const headers = new Headers(lines.map((line) => line.split(/: (.*)/, 2) as [string, string]))
        const status = Number.parseInt(headers.get('status') ?? '200', 10)
        headers.delete('status')
        this.output.write(head.subarray(end + 4))
        stdout.off('data', read).pipe(this.output, { end: false })
        resolve(new Response(Readable.toWeb(this.output) as never, { status, headers }))
      }
      stdout
        .on('data', read)
        .on('close', () => resolve(new Response('git gave no answer\n', { status: 500 })))
    })
  }

  /** Ends the response, after all that git prints. Until then the client waits. */
  async end(): Promise<void> {
    await this.printed
    this.output.end()
    this.hook.destroy()
  }
}

// The socket by which the gateway reaches the projects, through the shrimp service. Under Compose a walled
// install script can connect to it too, so each request carries a key that such a script cannot read.

import { readFileSync, statSync, writeFileSync } from 'node:fs'
import { serveOnSocket } from '../base/sockets'
import { socketPath } from '../config/paths'

const HEADER = 'x-nose-key'

const keyFile = (): string => socketPath('files', 'files').replace(/sock$/, 'key')

export function serveFiles(app: {
  fetch(request: Request): Response | Promise<Response>
}): Bun.Server<undefined> {
  // Kept from one start to the next, so that the service starts on a full disk too.
  if (!statSync(keyFile(), { throwIfNoEntry: false })?.size)
    writeFileSync(keyFile(), crypto.randomUUID(), { mode: 0o640 })
  const key = readFileSync(keyFile(), 'utf8')
  return serveOnSocket(socketPath('files', 'files'), {
    fetch: (request) =>
      request.headers.get(HEADER) === key ? app.fetch(request) : new Response(null, { status: 403 }),
  })
}

/** `path` may have a query. It rejects if the service is not there. */
export async function askFiles(path: string, init: RequestInit = {}): Promise<Response> {
  const headers = new Headers(init.headers)
  headers.set(HEADER, readFileSync(keyFile(), 'utf8'))
  return fetch(`http://files${path}`, {
    ...init,
    headers,
    unix: socketPath('files', 'files'),
    timeout: false,
  } as RequestInit)
}

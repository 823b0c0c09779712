// Passes a request, or a WebSocket, to an app's process and back, untouched.

import { visitorAddress } from '../../shared/auth/attempts'
import type { AppProcess } from './app-process'
import { failedPage } from './pages'

/** With this much unsent, an app's messages wait for a slow visitor. */
const PAUSE_AT = 1_000_000
/** A visitor's messages cannot be made to wait, so past this much unsent the socket is closed. */
const CLOSE_AT = 32_000_000

type Upstream = WebSocket & { pause(): void; resume(): void }
export type Bridge = { upstream: Upstream; opened(socket: Bun.ServerWebSocket<Bridge>): void }

function headersFor({ headers: sent }: Request): Headers {
  const headers = new Headers(sent)
  const address = visitorAddress(sent)
  // Whatever else these say is the visitor's own claim.
  headers.set('x-forwarded-for', address)
  headers.set('x-real-ip', address)
  headers.set('x-forwarded-host', sent.get('host') ?? '')
  if (!sent.has('x-forwarded-proto')) headers.set('x-forwarded-proto', 'https')
  for (const name of ['connection', 'forwarded', 'expect']) headers.delete(name)
  return headers
}

/** An event stream has no end of its own. This one ends cleanly when the process does, and the browser reconnects. */
function endable(response: Response, process: AppProcess): Response {
  const reader = response.body!.getReader()
  const end = (): void => void reader.cancel().catch(() => {})
  process.streams.add(end)
  void reader.closed.catch(() => {}).finally(() => process.streams.delete(end))
  const body = new ReadableStream({
    cancel: end,
    async pull(controller) {
      const { value } = await reader.read().catch(() => ({ value: undefined }))
      if (value) controller.enqueue(value)
      else controller.close()
    },
  })
  return new Response(body, response)
}

async function forwardHttp(process: AppProcess, request: Request, path: string): Promise<Response> {
  const { method, body, signal } = request
  const options = {
    unix: process.socket,
    method,
    body,
    signal,
    headers: headersFor(request),
    decompress: false,
    redirect: 'manual',
    timeout: false,
  }
  try {
    const response = await fetch(`http://app${path}`, options as RequestInit)
    return response.headers.get('content-type')?.startsWith('text/event-stream') && response.body
      ? endable(response, process)
      : response
  } catch {
    return signal.aborted ? new Response(null, { status: 499 }) : failedPage(502)
  }
}

/** Codes such as 1005 and 1006 only report, and may not be sent on. */
const sendable = (code: number): number =>
  code === 1005 ? 1000 : [1004, 1006, 1015].includes(code) || code < 1000 ? 1011 : code

type Handshake = { statusCode: number; rawHeaders: string[]; body: Uint8Array<ArrayBuffer> }
const HANDSHAKE_HEADERS =
  /^(?:upgrade|connection|date|content-length|transfer-encoding|sec-websocket-(?!protocol).*)$/i

/** The app is asked first, so that its refusal, cookies and subprotocol reach the visitor. */
async function forwardSocket(
  process: AppProcess,
  request: Request,
  path: string,
  server: Bun.Server<Bridge>,
): Promise<Response | undefined> {
  const protocols = request.headers.get('sec-websocket-protocol')?.split(/\s*,\s*/)
  const sent = [...headersFor(request)].filter(([name]) => !/^(?:upgrade|sec-websocket-)/.test(name))
  const upstream = new WebSocket(`ws+unix://${process.socket}:${path}`, {
    headers: Object.fromEntries(sent),
    protocols,
    perMessageDeflate: false,
  } as never) as Upstream
  const early: (string | Buffer)[] = []
  let visitor: Bun.ServerWebSocket<Bridge> | undefined
  let closed: CloseEvent | undefined
  let handshake: Handshake | undefined
  const end = (): void => visitor?.close(1012, 'The app is restarting')

  upstream.addEventListener('handshake', (event) => (handshake = (event as MessageEvent).data))
  upstream.onmessage = ({ data }) => {
    if (!visitor) early.push(data)
    else if (visitor.send(data) === -1 && visitor.getBufferedAmount() > PAUSE_AT) upstream.pause()
  }
  const isOpen = await new Promise<boolean>((resolve) => {
    upstream.onopen = () => resolve(true)
    upstream.onclose = (event) => {
      closed = event
      process.streams.delete(end)
      visitor?.close(sendable(event.code), event.reason)
      resolve(false)
    }
  })
  if (!handshake) return failedPage(502)

  const { statusCode: status, rawHeaders, body } = handshake
  const headers = new Headers(
    rawHeaders.flatMap((name, i): [string, string][] =>
      i % 2 || HANDSHAKE_HEADERS.test(name) ? [] : [[name, rawHeaders[i + 1]!]],
    ),
  )
  if (!isOpen) return status === 101 ? failedPage(502) : new Response(body, { status, headers })
  function opened(socket: Bun.ServerWebSocket<Bridge>): void {
    visitor = socket
    for (const data of early.splice(0)) socket.send(data)
    if (closed) socket.close(sendable(closed.code), closed.reason)
    else process.streams.add(end)
  }
  if (server.upgrade(request, { data: { upstream, opened }, headers })) return undefined
  upstream.close()
  return new Response('Bad WebSocket request', { status: 400 })
}

export const bridgeHandler: Bun.WebSocketHandler<Bridge> = {
  backpressureLimit: CLOSE_AT,
  closeOnBackpressureLimit: true,
  open: (socket) => socket.data.opened(socket),
  drain: (socket) => socket.data.upstream.resume(),
  close: (socket, code, reason) => socket.data.upstream.close(sendable(code), reason),
  message(socket, message): void {
    const { upstream } = socket.data
    if (upstream.bufferedAmount > CLOSE_AT) socket.close(1013, 'The app is not keeping up')
    else if (upstream.readyState === WebSocket.OPEN) upstream.send(message as string)
  },
}

export function forward(
  process: AppProcess,
  request: Request,
  { pathname, search }: URL,
  server: Bun.Server<Bridge>,
): Promise<Response | undefined> {
  const isSocket = request.headers.get('upgrade')?.toLowerCase() === 'websocket'
  return process.use(
    isSocket
      ? forwardSocket(process, request, pathname + search, server)
      : forwardHttp(process, request, pathname + search),
  )
}

// Turns whatever an app's index.ts exports into something that can answer a request.

import { Problem } from '../../../shared/base/problem'

type Server = Bun.Server<unknown>
type Fetch = (request: Request, server: Server) => unknown
export type AppModule = {
  default?: Fetch | { fetch?: Fetch; websocket?: unknown }
  websocket?: unknown
  awake?: unknown
}

const isJsx = (value: object): boolean =>
  'isEscaped' in value && Object.getPrototypeOf(value) !== Object.prototype

async function toResponse(result: unknown): Promise<Response> {
  if (result instanceof Response) return result
  if (result === undefined || result === null) return new Response('404 Not Found', { status: 404 })
  if (typeof result !== 'object')
    return new Response(String(result), { headers: { 'content-type': 'text/plain; charset=utf-8' } })
  if (result instanceof Blob || result instanceof ReadableStream) return new Response(result)
  if (!isJsx(result)) return Response.json(result)
  const html = String(await result.toString())
  return new Response(html.startsWith('<html') ? `<!doctype html>${html}` : html, {
    headers: { 'content-type': 'text/html; charset=utf-8' },
  })
}

/** The socket knows neither the visitor's scheme nor their address. The service's headers do. */
function showVisitor(request: Request): void {
  if (request.headers.get('x-forwarded-proto') === 'https')
    Object.defineProperty(request, 'url', { value: request.url.replace(/^http:/, 'https:') })
}

export function visitorOf(request: Request): Bun.SocketAddress {
  const address = request.headers.get('x-forwarded-for') ?? ''
  return { address, family: address.includes(':') ? 'IPv6' : 'IPv4', port: 0 }
}

export function handlerOf(
  { default: app, websocket }: AppModule,
  entry: string,
): { fetch: Fetch; websocket: unknown } {
  const answer = typeof app === 'function' ? app : app?.fetch?.bind(app)
  if (!answer)
    throw new Problem(
      `${entry} must default-export a Hono app or a function`,
      "For example: export default () => 'Hello'",
    )
  return {
    websocket: websocket ?? (app as { websocket?: unknown }).websocket,
    fetch(request, server) {
      showVisitor(request)
      const result = answer(request, server)
      return result instanceof Response ? result : Promise.resolve(result).then(toResponse)
    },
  }
}

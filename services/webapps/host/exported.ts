// Serves whatever an app default-exports.

import { Problem } from '../../../shared/base/problem'
import { waitUntil } from './background'
import { HtmlPages, isHtmlImport } from './html-pages'
import type { Options, Server } from './listen'

type Fetch = (request: Request, server: Server, context: typeof CONTEXT) => unknown
export type AppModule = { default?: unknown; websocket?: unknown; awake?: unknown }

/** Hono's `c.executionCtx`. */
const CONTEXT = { waitUntil, passThroughOnException: (): void => {} }

const isJsx = (value: object): boolean =>
  'isEscaped' in value && Object.getPrototypeOf(value) !== Object.prototype

/** Bytes and streams, of which JSON would show nothing or the insides. */
const isBody = (value: object): boolean =>
  value instanceof Blob ||
  value instanceof ArrayBuffer ||
  value instanceof Uint8Array ||
  Symbol.asyncIterator in value

async function toResponse(result: unknown): Promise<Response> {
  if (result instanceof Response) return result
  if (result === undefined || result === null) return new Response('404 Not Found', { status: 404 })
  if (result instanceof Error) throw result
  // As text, it would show its source to the visitor.
  if (typeof result === 'function')
    throw new Problem('The app returned a function', 'Call it, and return what it gives.')
  if (typeof result !== 'object')
    return new Response(String(result), { headers: { 'content-type': 'text/plain; charset=utf-8' } })
  if (isBody(result)) return new Response(result as BodyInit)
  if (result instanceof Map) return Response.json(Object.fromEntries(result))
  if (result instanceof Set) return Response.json([...result])
  if (!isJsx(result)) return Response.json(result)
  const html = String(await result.toString())
  return new Response(html.startsWith('<html') ? `<!doctype html>${html}` : html, {
    headers: { 'content-type': 'text/html; charset=utf-8' },
  })
}

function converting(answer: Fetch, pages: HtmlPages): (request: Request, server: Server) => unknown {
  function respond(request: Request, server: Server): unknown {
    const result = answer(request, server, CONTEXT)
    if (result instanceof Response) return result
    return Promise.resolve(result).then((value) =>
      isHtmlImport(value) ? pages.page(value) : toResponse(value),
    )
  }
  return (request, server) =>
    pages.asset(request)?.then((found) => found ?? respond(request, server)) ?? respond(request, server)
}

/** Does nothing if the export is no app, since the module may yet listen by itself. */
export async function serveExport(module: AppModule, socketFolder: string): Promise<void> {
  const app = Object(module.default) as Options
  const port = Number(process.env.PORT)
  // Express, Koa, Fastify, Elysia and node:http's servers.
  if (typeof app.listen === 'function' && !module.websocket) return void (await app.listen({ port }))
  if (isHtmlImport(app)) return void Bun.serve({ port, routes: { '/*': app } })

  const answer = typeof app === 'function' ? (app as Fetch) : (app.fetch as Fetch | undefined)?.bind(app)
  // Hono has `routes` too, as a list.
  const routes = Array.isArray(app.routes) ? undefined : app.routes
  if (!answer && !routes) return
  Bun.serve({
    port,
    routes,
    fetch: converting(answer ?? (() => undefined), new HtmlPages(socketFolder)),
    websocket: module.websocket ?? app.websocket,
    error: typeof app.error === 'function' ? app.error.bind(app) : undefined,
    idleTimeout: app.idleTimeout,
    maxRequestBodySize: app.maxRequestBodySize,
  } as never)
}

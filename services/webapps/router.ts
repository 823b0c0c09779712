// One request to one app: its pub/ first, then its process.

import type { Logger } from 'pino'
import { visitorAddress } from '../../shared/auth/attempts'
import { messageOf } from '../../shared/base/problem'
import type { App } from './app'
import type { Apps } from './apps'
import { failedPage, noAppPage, notFoundPage } from './pages'
import { type Bridge, forward } from './proxy'
import { findPublic, notFoundFile, servePublic } from './pub'

/** Hono's own answer for a missing route, which a project's 404.html improves on. */
const isBare404 = ({ status, headers }: Response): boolean =>
  status === 404 && headers.get('content-length') === String('404 Not Found'.length)

export class Router {
  constructor(
    private readonly apps: Apps,
    private readonly log: Logger,
  ) {}

  async serve(
    name: string | undefined,
    request: Request,
    server: Bun.Server<Bridge>,
    kind: 'request' | 'tunnel',
  ): Promise<Response | undefined> {
    const app = name === undefined ? undefined : this.apps.get(name)
    if (!app) return noAppPage(name)
    const started = performance.now()
    const url = URL.parse(request.url)
    if (!url) return new Response('Bad request', { status: 400 })
    const { method, headers } = request
    const address = visitorAddress(headers)
    const response = await this.answer(app, request, url, server).catch((error) => {
      this.log.error({ err: error }, `${name}: ${messageOf(error)}`)
      return failedPage(500)
    })
    app.log.request(
      kind,
      () =>
        `${method} ${url.pathname}${url.search} ${response?.status ?? 101} ${Math.round(performance.now() - started)} ms ${address}`,
    )
    return response
  }

  private async answer(
    app: App,
    request: Request,
    url: URL,
    server: Bun.Server<Bridge>,
  ): Promise<Response | undefined> {
    const isRead = request.method === 'GET' || request.method === 'HEAD'
    const found =
      app.hasPub && isRead && !request.headers.has('upgrade') && findPublic(app.name, url.pathname)
    if (found) return servePublic(found, request, url)
    if (!app.entry) {
      if (!app.hasPub) return noAppPage(app.name)
      if (!isRead) return new Response('Method not allowed', { status: 405, headers: { allow: 'GET, HEAD' } })
      return (await notFoundFile(app.name)) ?? notFoundPage()
    }

    const process = await app.wake()
    if (!process) return failedPage(503)
    const response = await forward(process, request, url, server)
    return (response && app.hasPub && isBare404(response) && (await notFoundFile(app.name))) || response
  }
}

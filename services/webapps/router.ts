// One request to one app: its pub/ first, then its process.

import type { Logger } from 'pino'
import { visitorAddress } from '../../shared/auth/attempts'
import { messageOf } from '../../shared/base/problem'
import { needsBuild } from '../../shared/projects/sites'
import type { App } from './app'
import type { Apps } from './apps'
import { failedPage, noAppPage, page } from './pages'
import { type Bridge, forward } from './proxy'
import { findStatic, notFoundFile } from './static'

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
    const { name, site, log } = app
    const asked = {
      method: request.method,
      url,
      header: (key: string) => request.headers.get(key) ?? undefined,
    }
    const serveFile = site && findStatic({ name, site, log, hasServer: Boolean(app.entry) }, asked)
    if (serveFile) return serveFile(request)
    if (!app.entry)
      return needsBuild(name)
        ? page(503, `${name} has not been built yet`, `Type: <code>build ${name}</code>`)
        : noAppPage(name)

    const process = await app.wake()
    if (!process) return failedPage(503)
    const response = await forward(process, request, url, server)
    return (response && site && isBare404(response) && (await notFoundFile(site)?.(request))) || response
  }
}

// Decides where one request to one app goes: to its site's files first, then to its process.

import { visitorAddress } from '../../shared/auth/attempts'
import { whyNoApp } from '../../shared/projects/advice'
import type { App } from './app'
import type { AppProcess } from './app-process'
import type { Apps } from './apps'
import type { Answer, OwnAnswers } from './own-answers'
import { cannotRunPage, failedPage, noAppPage } from './pages'
import type { Fields } from './proxy/fields'
import type { RequestHead, Route } from './proxy/route'
import { findStatic, notFoundFile } from './static'

/** Hono's own answer for a missing route, which a project's 404.html improves on. */
const isBare404 = (status: number, fields: Fields): boolean =>
  status === 404 &&
  fields.get('content-length') === String('404 Not Found'.length) &&
  /^text\/plain/.test(fields.get('content-type') ?? '')

/** Gives the visitor's address. Whatever else these headers say is the visitor's own claim. */
function describeVisitor(fields: Fields): string {
  const address = visitorAddress(fields)
  fields.set('x-forwarded-for', address)
  fields.set('x-real-ip', address)
  fields.set('x-forwarded-host', fields.get('host') ?? '')
  if (fields.get('x-forwarded-proto') === null) fields.set('x-forwarded-proto', 'https')
  fields.delete('forwarded')
  return address
}

const utf8 = (latin1: string): string => Buffer.from(latin1, 'latin1').toString()

export class Router {
  constructor(
    private readonly apps: Apps,
    readonly own: OwnAnswers,
  ) {}

  route(name: string | undefined, request: RequestHead, kind: 'request' | 'tunnel'): Route | Promise<Route> {
    const app = name === undefined ? undefined : this.apps.get(name)
    if (!app) return this.own.give(() => noAppPage(name))
    const started = performance.now()
    const address = describeVisitor(request.fields)
    const log = (status: number): undefined =>
      void app.log.request(
        kind,
        () =>
          `${request.method} ${utf8(request.target)} ${status} ${Math.round(performance.now() - started)} ms ${address}`,
      )

    const answer = this.ownAnswer(app, request)
    if (answer) return { ...this.own.give(answer), onResponse: log }
    const { current } = app
    return current
      ? this.toProcess(app, current, log)
      : app.wake().then((woken) => this.toProcess(app, woken, log))
  }

  private ownAnswer(
    { name, start, site, log }: App,
    { method, target, fields }: RequestHead,
  ): Answer | undefined {
    if (!site) return start ? undefined : () => cannotRunPage(name, whyNoApp(name))
    const url = URL.parse(`http://app${target.startsWith('/') ? utf8(target) : '/'}`)!
    const header = (field: string): string | undefined => fields.get(field) ?? undefined
    return findStatic({ name, site, log, hasServer: start !== undefined }, { method, url, header })
  }

  private toProcess(app: App, process: AppProcess | undefined, log: (status: number) => undefined): Route {
    const { own } = this
    if (!process) return { ...own.give(() => failedPage(503)), onResponse: log }
    return {
      upstream: process.upstream!,
      onFailure() {
        log(502)
        return own.give(() => failedPage(502))
      },
      onResponse(status, fields) {
        log(status)
        const page = app.site && isBare404(status, fields) && notFoundFile(app.site)
        return page ? own.give(page) : undefined
      },
    }
  }
}

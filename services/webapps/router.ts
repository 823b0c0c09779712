// Decides where one request to one app goes: to its gate, then its site's files, then its process.

import { visitorAddress } from '../../shared/auth/attempts'
import { visitorScheme } from '../../shared/auth/scheme'
import { whyNoApp } from '../../shared/projects/advice'
import { isExcepted, plainPath } from '../../shared/projects/privacy'
import { type App, NEW_CODE_MS } from './app'
import type { AppProcess } from './app-process'
import type { Apps } from './apps'
import { Gate, type Verdict } from './gate/gate'
import type { Password } from './gate/password'
import { takePasses } from './gate/visitor'
import type { Answer, OwnAnswers } from './own-answers'
import { cannotRunPage, failedPage, noAppPage } from './pages'
import { Fields } from './proxy/fields'
import type { Destination, RequestHead, Route } from './proxy/route'
import { findStatic, notFoundFile } from './static'

/** A request that came through a share, which may have a password. */
export type Tunnel = { password?: Password }

/** `owner` or `guest`, for a request that a gate has let in. */
const USER_HEADER = 'x-nose-user'
/** The headers that we vouch for, with an underscore, which Python and PHP read as a hyphen. */
const LOOKALIKES = /^(?=[^:]*_)x[-_](?:forwarded[-_](?:for|host|proto)|real[-_]ip|nose[-_]user)(?=:)/gim
const CORS_HEADERS = ['allow-origin', 'allow-methods', 'allow-headers', 'allow-credentials', 'max-age'].map(
  (name) => `access-control-${name}`,
)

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
  fields.set('x-forwarded-proto', visitorScheme(fields.get('x-forwarded-proto') ?? 'https'))
  for (const name of ['forwarded', USER_HEADER, ...(String(fields).match(LOOKALIKES) ?? [])])
    fields.delete(name.toLowerCase())
  return address
}

/** A preflight has no credentials, so of the app's answer only what it permits goes out. */
function preflightAnswer(fields: Fields): Answer {
  const headers = CORS_HEADERS.flatMap((name): [string, string][] =>
    fields.get(name) ? [[name, fields.get(name)!]] : [],
  )
  return () => new Response(null, { status: 204, headers: [...headers, ['vary', 'origin']] })
}

/**
 * No cache on the way may keep what a gate has let through. The browser must ask again, so that a logout counts,
 * and it may not keep a page at all, since Back shows a kept one without asking.
 */
function keepFromCaches(fields: Fields): void {
  const given = fields.get('cache-control')?.split(/, */) ?? []
  const rules = given.filter((rule) => !/^(?:public|private|s-maxage)/i.test(rule))
  const isPage = /^text\/html/i.test(fields.get('content-type') ?? '')
  const isFixed = !isPage && rules.includes('immutable')
  const others = rules.filter((rule) => !/^(?:max-age|stale-|no-cache|immutable)/i.test(rule))
  const kept = isFixed ? rules : new Set([...others, isPage ? 'no-store' : 'no-cache'])
  fields.set('cache-control', ['private', ...kept].join(', '))
}

const utf8 = (latin1: string): string => Buffer.from(latin1, 'latin1').toString()

type Passage = { app: App; request: RequestHead; verdict?: Verdict; log(status: number): void }

export class Router {
  constructor(
    private readonly apps: Apps,
    readonly own: OwnAnswers,
  ) {}

  route(name: string | undefined, request: RequestHead, tunnel?: Tunnel): Route | Promise<Route> {
    const app = name === undefined ? undefined : this.apps.get(name)
    if (!app) return this.own.give(() => noAppPage(name))
    const { method, target, fields } = request
    const started = performance.now()
    const address = describeVisitor(fields)
    const passes = takePasses(fields)
    // A query may hold a ticket.
    const shown = target.startsWith('/.nose/') ? target.replace(/\?.*/, '') : target
    const log = (status: number): void =>
      app.log.request(
        tunnel ? 'tunnel' : 'request',
        () => `${method} ${utf8(shown)} ${status} ${Math.round(performance.now() - started)} ms ${address}`,
      )

    const sent = String(fields)
    const isStillAllowed = async (): Promise<boolean> => {
      const verdict = await this.gate(
        app,
        { method, target, fields: new Fields(sent) },
        passes,
        tunnel,
      )?.decide()
      return !verdict || !('answer' in verdict)
    }
    const checked = (route: Route): Route => Object.assign(route, { isStillAllowed })
    const gate = this.gate(app, request, passes, tunnel)
    const route = gate
      ? gate.decide().then((verdict) => this.pass({ app, request, verdict, log }))
      : this.pass({ app, request, log })
    return route instanceof Promise ? route.then(checked) : checked(route)
  }

  private gate(
    { name, privacy }: App,
    request: RequestHead,
    passes: string[],
    tunnel?: Tunnel,
  ): Gate | undefined {
    const sharePassword = tunnel?.password
    if (!privacy.settings && !sharePassword) return undefined
    // A share's password does not open a private app.
    const password = privacy.settings ? privacy.password : sharePassword
    const locks = {
      app: name,
      privacy: privacy.settings,
      password,
      sharePassword,
      isShare: tunnel !== undefined,
    }
    return new Gate(locks, request, passes)
  }

  private pass(passage: Passage): Route | Promise<Route> {
    const { app, request, verdict } = passage
    if (verdict && 'user' in verdict) request.fields.set(USER_HEADER, verdict.user)
    const answer = verdict && 'answer' in verdict ? verdict.answer : this.ownAnswer(passage)
    // The old process can still answer, but the old files are gone.
    const held = app.hold.wait(answer || !app.isServing ? Infinity : NEW_CODE_MS)
    if (held) return held.then(() => this.pass(passage))
    if (answer) return this.watched(passage, this.own.give(answer))
    const { current } = app
    return current
      ? this.toProcess(passage, current)
      : app.wake().then((woken) => this.toProcess(passage, woken))
  }

  private ownAnswer({ app, request, verdict }: Passage): Answer | undefined {
    const { name, start, site, log } = app
    if (!site) return start ? undefined : () => cannotRunPage(name, whyNoApp(name))
    const { method, target, fields } = request
    const url = URL.parse(`http://app${target.startsWith('/') ? utf8(target) : '/'}`)!
    if (site.kind === 'games') {
      const visit = { site, log, path: url.pathname, isGated: verdict !== undefined }
      return async (asked) => (await import('./games')).serveGames(visit, asked)
    }
    const header = (field: string): string | undefined => fields.get(field) ?? undefined
    // A rule or a 404 page must not bring a private file to an open path.
    const mayShow =
      verdict && 'open' in verdict
        ? (path: string) =>
            plainPath(encodeURI(path)) === path && isExcepted(path, app.privacy.settings?.except ?? [])
        : undefined
    return findStatic({ name, site, log, hasServer: start !== undefined }, { method, url, header, mayShow })
  }

  private watched(
    { verdict, log }: Passage,
    destination: Destination,
    on404?: () => Answer | undefined,
  ): Route {
    return Object.assign(destination, {
      onResponse: (status: number, fields: Fields): Destination | undefined => {
        log(status)
        const open = verdict && 'open' in verdict ? verdict.open : undefined
        if (open === 'preflight') return this.own.give(preflightAnswer(fields))
        if (verdict && 'user' in verdict) keepFromCaches(fields)
        const page = !open && isBare404(status, fields) && on404?.()
        return page ? this.own.give(page) : undefined
      },
    })
  }

  private toProcess(passage: Passage, process: AppProcess | undefined): Route {
    const { site } = passage.app
    if (!process)
      return this.watched(
        passage,
        this.own.give(() => failedPage(503)),
      )
    const route = this.watched(passage, { upstream: process.upstream! }, site && (() => notFoundFile(site)))
    route.onFailure = () => {
      passage.log(502)
      return this.own.give(() => failedPage(502))
    }
    return route
  }
}

// Decides whether one request may reach a private app, or a share that has a password.

import { config, terminalUrl } from '../../../shared/config/config'
import { appOfHost } from '../../../shared/config/names'
import { ENTER_PATH, isExcepted, type Privacy, plainPath } from '../../../shared/projects/privacy'
import type { Answer } from '../own-answers'
import type { RequestHead } from '../proxy/route'
import { GatewayDown, ownersPass } from './owner'
import { challenge, downPage, gatePage, LOGIN_PATH, noCookiePage, redirect, waitPage } from './pages'
import type { Password } from './password'
import { passCookie, readVisitor, type Visitor } from './visitor'

/** The request is refused or answered by the gate; or it is someone's; or it may pass as nobody's. */
export type Verdict = { answer: Answer } | { user: 'owner' | 'guest' } | { open: 'excepted' | 'preflight' }

/** `password` is the one that opens the app. `sharePassword` also stands before the excepted paths. */
export type Locks = {
  app: string
  privacy?: Privacy
  password?: Password
  sharePassword?: Password
  isShare: boolean
}

/** Where a browser shows that it has kept its cookie. Without it, one that keeps none would go round for ever. */
const ENTERED_PATH = '/.nose/entered'
const MAX_FORM_BYTES = 16_000

const localPath = (to: string | null): string => (to && /^\/(?![/\\])[!-~]*$/.test(to) ? to : '/')

export class Gate {
  private readonly visitor: Visitor
  private readonly target: string

  constructor(
    private readonly locks: Locks,
    private readonly request: RequestHead,
    passes: string[],
  ) {
    this.visitor = readVisitor(request.method, request.fields, passes, locks.isShare)
    this.target = Buffer.from(request.target, 'latin1').toString()
  }

  async decide(): Promise<Verdict> {
    try {
      const verdict = await this.admit()
      if (!('answer' in verdict)) await this.hidePasswords()
      return verdict
    } catch (error) {
      if (error instanceof GatewayDown) return { answer: downPage }
      throw error
    }
  }

  private async admit(): Promise<Verdict> {
    const { visitor, locks, request } = this
    const path = plainPath(this.target)
    const isSpared = path !== undefined && isExcepted(path, locks.privacy?.except ?? [])
    if (!visitor.isSecure)
      return isSpared && !locks.sharePassword
        ? { open: 'excepted' }
        : { answer: () => redirect(this.httpsUrl(), 308) }
    if (path === ENTER_PATH || path === LOGIN_PATH || path === ENTERED_PATH)
      return { answer: (asked) => this.answerOwnPath(path, asked) }

    if (isSpared && !locks.sharePassword)
      return (await this.byPass().catch(() => undefined)) ?? { open: 'excepted' }
    const known = await this.byPass()
    const password = isSpared ? locks.sharePassword : locks.password
    if (known) return known
    if (password && request.method === 'OPTIONS' && request.fields.get('access-control-request-method'))
      return { open: 'preflight' }

    const outcome = visitor.password && (await password?.check(visitor.password, visitor.address))
    if (typeof outcome === 'number') return { answer: () => waitPage(outcome) }
    if (!outcome) return { answer: () => this.refusal(password !== undefined) }
    request.fields.delete('authorization')
    return isSpared ? { open: 'excepted' } : { user: 'guest' }
  }

  /** Beside a pass, or on an open path, Basic credentials are the app's own, unless they are the gate's. */
  private async hidePasswords(): Promise<void> {
    const { visitor, locks, request } = this
    for (const password of new Set([locks.password, locks.sharePassword]))
      if (
        visitor.password &&
        request.fields.get('authorization') &&
        (await password?.mightBe(visitor.password, visitor.address))
      )
        request.fields.delete('authorization')
  }

  private async byPass(): Promise<Verdict | undefined> {
    const { passes, origin } = this.visitor
    const isGuest = passes.some((pass) => this.locks.password?.accepts(pass, origin))
    for (const pass of passes.filter((found) => !found.startsWith('guest.')))
      if (await ownersPass(this.locks.app, origin, pass)) return { user: 'owner' }
    return isGuest ? { user: 'guest' } : undefined
  }

  /** Whether the address has the usual port and Caddy has another, so that a proxy must have come between. */
  private get isProxied(): boolean {
    const { origin, isHttps } = this.visitor
    return !URL.parse(origin)?.port && (isHttps ? config().httpsPort !== 443 : config().httpPort !== 80)
  }

  /** Whether this visitor may be unable to reach the terminal, and so must not be sent there unasked. */
  private get isAway(): boolean {
    const hostname = URL.parse(this.visitor.origin)?.hostname ?? ''
    return this.locks.isShare || this.isProxied || !appOfHost(hostname, config().host)
  }

  private httpsUrl(): string {
    const url = URL.parse(this.visitor.origin.replace(/^http:/, 'https:')) ?? new URL(terminalUrl())
    url.port = this.locks.isShare || this.isProxied ? '' : String(config().httpsPort)
    return url.origin + this.goal
  }

  /** The path that was asked for, fit for a header. */
  private get goal(): string {
    return localPath(this.target.replace(/[^!-~]+/g, (text) => encodeURIComponent(text.toWellFormed())))
  }

  /** The terminal's page that sends the owner back with a ticket. */
  private ownerUrl(to: string): string | undefined {
    const { privacy, password } = this.locks
    if (!privacy) return undefined
    const { origin } = this.visitor
    const local = origin.replace(/\/\/[^.]+\.localhost\b(?![.-])/, '//localhost')
    const terminal = this.isAway ? privacy.terminal : local === origin ? terminalUrl() : local
    const guests = password && !this.isAway && { guests: `${LOGIN_PATH}?to=${encodeURIComponent(to)}` }
    // In the query, so that the browser keeps the fragment that it was given.
    return `${terminal}/?${new URLSearchParams({ enter: origin + to, ...guests })}`
  }

  private doors(to: string, complaint?: string): Response {
    // From this page the owner means to log in, so the terminal must not send them back.
    const ownerUrl = this.ownerUrl(to)?.replace(/&guests=.*/, '')
    return gatePage({
      app: this.locks.app,
      to,
      ownerUrl,
      hasPassword: this.locks.password !== undefined,
      complaint,
    })
  }

  private refusal(hasPassword: boolean): Response {
    const { wantsPage, isFramed } = this.visitor
    const isBrowser = this.request.fields.get('sec-fetch-site') !== null
    if (!wantsPage) return challenge(hasPassword && !isBrowser)
    if (this.request.method === 'POST')
      return this.doors(this.goal, 'The login had ended, so what you sent was not saved.')
    const ownerUrl = this.isAway || isFramed ? undefined : this.ownerUrl(this.goal)
    return ownerUrl ? redirect(ownerUrl) : this.doors(this.goal)
  }

  private async answerOwnPath(path: string, request: Request): Promise<Response> {
    const { visitor, locks } = this
    const query = new URL(request.url).searchParams
    const to = localPath(query.get('to'))
    const welcome = (pass: string): Response =>
      redirect(`${ENTERED_PATH}?to=${encodeURIComponent(to)}`, 303, passCookie(pass, visitor))
    if (path === ENTERED_PATH) return visitor.passes.length > 0 ? redirect(to) : noCookiePage()
    if (path === ENTER_PATH) {
      const pass = await ownersPass(locks.app, visitor.origin, query.get('ticket') ?? '').catch(
        () => undefined,
      )
      return pass ? welcome(pass) : this.doors(to, 'That link has expired.')
    }
    const size = Number(request.headers.get('content-length') ?? Infinity)
    if (request.method !== 'POST' || !locks.password || size > MAX_FORM_BYTES) return this.doors(to)
    const typed = new URLSearchParams(await request.text()).get('password') ?? ''
    const outcome = await locks.password.check(typed, visitor.address)
    if (typeof outcome === 'number') return waitPage(outcome)
    return outcome ? welcome(locks.password.pass(visitor.origin)) : this.doors(to, 'Wrong password.')
  }
}

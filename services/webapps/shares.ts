// A listener for each shared app. It serves that app alone, whatever a request's headers say.

import { rmSync } from 'node:fs'
import { Attempts, visitorAddress } from '../../shared/auth/attempts'
import { digest, matchesHash } from '../../shared/auth/login'
import { stampOf } from '../../shared/base/files'
import { Queue } from '../../shared/base/queue'
import {
  hasLapsed,
  readShares,
  SHARE_CHECK,
  type Share,
  shareSocket,
  sharesFile,
} from '../../shared/projects/shares'
import { isApp } from '../../shared/projects/webapp'
import { page } from './pages'
import { Listener } from './proxy/listener'
import type { RequestHead } from './proxy/route'
import type { Router } from './router'

const CHECK_MS = 500

/** Gives the refusal, if there is one. Hashing is slow on purpose, so a page's many requests share one. */
function passwordGate(hash: string): (request: RequestHead) => Promise<Response | undefined> {
  const attempts = new Attempts()
  const checks = new Map<string, Promise<boolean | number>>()
  let right: string | undefined
  return async ({ fields: headers }) => {
    const encoded = /^Basic (\S+)$/i.exec(headers.get('authorization') ?? '')?.[1]
    const password =
      encoded &&
      Buffer.from(encoded, 'base64')
        .toString()
        .replace(/^[^:]*:/, '')
    const key = digest(password ?? '')
    if (password && key !== right && !checks.has(key)) {
      checks.set(
        key,
        attempts
          .try(visitorAddress(headers), () => matchesHash(password, hash))
          .finally(() => checks.delete(key)),
      )
    }
    const outcome = key === right || ((await checks.get(key)) ?? false)
    if (outcome === false)
      return page(401, 'This app needs a password', 'Any user name will do.', {
        'www-authenticate': 'Basic realm="Password", charset="UTF-8"',
      })
    if (outcome !== true)
      return page(429, 'Too many attempts', `Try again in ${outcome} seconds.`, {
        'retry-after': String(outcome),
      })
    right = key
    headers.delete('authorization')
    return undefined
  }
}

export class ShareListeners {
  private readonly open = new Map<string, { share: Share; server: Listener }>()
  private wanted: Share[] = []
  private stamp = ''
  private readonly syncing = new Queue()
  private readonly timer = setInterval(() => void this.sync(), CHECK_MS)

  constructor(
    private readonly router: Router,
    private readonly onError: (error: unknown) => void,
  ) {
    void this.sync()
  }

  private listen({ app, hash }: Share): Listener {
    const { router, onError } = this
    const gate = hash === undefined ? undefined : passwordGate(hash)
    return new Listener(shareSocket(app), {
      onError,
      route(request) {
        if (request.target === SHARE_CHECK)
          return router.own.give(() => new Response(app, { status: isApp(app) ? 200 : 404 }))
        if (!gate) return router.route(app, request, 'tunnel')
        return gate(request).then((refusal) =>
          refusal ? router.own.give(() => refusal) : router.route(app, request, 'tunnel'),
        )
      },
    })
  }

  private async follow(): Promise<void> {
    const stamp = stampOf(sharesFile().path)
    if (stamp !== this.stamp) {
      this.stamp = stamp
      // If the file cannot be read, nothing is public.
      this.wanted = await readShares()
        .catch(this.onError)
        .then((shares) => shares ?? [])
    }
    const live = this.wanted.filter((share) => !hasLapsed(share))
    for (const [app, { share, server }] of this.open) {
      if (live.some((other) => other.app === app && other.hash === share.hash)) continue
      void server.stop(0)
      rmSync(shareSocket(app), { force: true })
      this.open.delete(app)
    }
    for (const share of live)
      if (!this.open.has(share.app)) this.open.set(share.app, { share, server: this.listen(share) })
  }

  sync(): Promise<void> {
    return this.syncing.run(() => this.follow()).catch(this.onError)
  }

  async stop(drainMs: number): Promise<void> {
    clearInterval(this.timer)
    await Promise.all([...this.open.values()].map(({ server }) => server.stop(drainMs)))
  }
}

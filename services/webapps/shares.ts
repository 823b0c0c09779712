// A listener for each shared app. It serves that app alone, whatever a request's headers say.

import { rmSync } from 'node:fs'
import { stampOf } from '../../shared/base/files'
import { Queue } from '../../shared/base/queue'
import { claimState, identityOf, stateIdOf } from '../../shared/projects/project-state'
import {
  hasLapsed,
  isFor,
  readShares,
  SHARE_CHECK,
  type Share,
  shareSocket,
  sharesFile,
} from '../../shared/projects/shares'
import { isApp } from '../../shared/projects/webapp'
import { Password } from './gate/password'
import { notFoundPage } from './pages'
import { Listener } from './proxy/listener'
import type { Router } from './router'

const CHECK_MS = 500

/** Asked at each request, so that a new project of the same name is never public, even while tunnel is down. */
function sharedProjectCheck(share: Share): () => boolean {
  let known: string | undefined
  return () => {
    const identity = identityOf(share.app)
    if (identity && identity !== known && claimState(share.app) && isFor(share, stateIdOf(share.app)))
      known = identity
    return identity === known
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

  private listen(share: Share): Listener {
    const { app, hash } = share
    const isShared = sharedProjectCheck(share)
    const { router, onError } = this
    const tunnel = { password: hash === undefined ? undefined : new Password(hash) }
    return new Listener(shareSocket(app), {
      onError,
      route(request) {
        if (!isShared()) return router.own.give(notFoundPage)
        if (request.target === SHARE_CHECK)
          return router.own.give(() => new Response(app, { status: isApp(app) ? 200 : 404 }))
        return router.route(app, request, tunnel)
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
      if (live.some((other) => other.app === app && other.state === share.state && other.hash === share.hash))
        continue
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

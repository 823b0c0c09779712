import { serveOnSocket } from '../../shared/base/sockets'
import { config } from '../../shared/config/config'
import { appOfHost } from '../../shared/config/names'
import { socketPath } from '../../shared/config/paths'
import type { Context, Service } from '../../shared/fleet/service'
import { clearSockets } from './app-process'
import { Apps } from './apps'
import { certificateAnswers } from './certificates'
import { Scheduler } from './jobs'
import { type Bridge, bridgeHandler } from './proxy'
import { Router } from './router'
import { ShareListeners } from './shares'

/** On a stop, requests that are under way get this long. Caddy holds new ones meanwhile. */
const DRAIN_MS = 3000

export function startWebapps(context: Context): Service {
  clearSockets()
  const apps = new Apps(context)
  const router = new Router(apps, context.log)
  const scheduler = new Scheduler(apps, context.log)
  const shares = new ShareListeners(router, context.log)
  const answerCaddy = certificateAnswers()

  const server = serveOnSocket<Bridge>(socketPath('web', 'webapps'), {
    websocket: bridgeHandler,
    fetch(request, listener) {
      const hostname = (request.headers.get('host') ?? '').toLowerCase().replace(/\.?(?::\d+)?$/, '')
      if (hostname === '127.0.0.1') return answerCaddy(request)
      return router.serve(appOfHost(hostname, config().host), request, listener, 'request')
    },
  })

  return {
    methods: {
      apps: () => apps.statuses(),
      flush: () => apps.flushLogs(),
      restartApp: (name: string) => apps.restart(name),
      jobs: () => scheduler.statuses(),
      runJob: ({ app, job }: { app: string; job: string }) => scheduler.runNow(app, job),
      shares: () => shares.sync(),
    },
    async stop(): Promise<void> {
      scheduler.stop()
      const drained = Promise.all([server.stop(), shares.stop()])
      apps.endStreams()
      await Promise.race([drained, Bun.sleep(DRAIN_MS)])
      await apps.stop()
    },
  }
}

import { messageOf } from '../../shared/base/problem'
import { config } from '../../shared/config/config'
import { appOfHost, isLanName } from '../../shared/config/names'
import { socketPath } from '../../shared/config/paths'
import type { Context, Service } from '../../shared/fleet/service'
import { clearSockets } from './app-sockets'
import { Apps } from './apps'
import { certificateAnswers } from './certificates'
import { DomainIndex } from './domains'
import { Scheduler } from './jobs'
import { OwnAnswers } from './own-answers'
import { Listener } from './proxy/listener'
import { Router } from './router'
import { ShareListeners } from './shares'
import { skipProxies } from './trusted-proxies'

/** On a stop, requests that are under way get this long. Caddy holds new ones meanwhile. */
const DRAIN_MS = 3000

export function startWebapps(context: Context): Service {
  clearSockets()
  const onError = (error: unknown): void => context.log.error({ err: error }, messageOf(error))
  const apps = new Apps(context)
  const router = new Router(apps, new OwnAnswers(onError))
  const scheduler = new Scheduler(apps, context.log)
  const shares = new ShareListeners(router, onError)
  const domains = new DomainIndex(context.bus, onError)
  const answerCaddy = certificateAnswers(domains)
  const { host, certificates } = config()
  if (certificates)
    void import('./own-certificates').then(({ followCertificates }) =>
      followCertificates(certificates, context),
    )

  const listener = new Listener(socketPath('web', 'webapps'), {
    onError,
    isBehindOldCaddy: Boolean(process.env.NOSE_OLD_CADDY),
    route(request) {
      const hostname = (request.fields.get('host') ?? '').toLowerCase().replace(/\.?(?::\d+)?$/, '')
      if (hostname === '127.0.0.1') return router.own.give(answerCaddy)
      const app = appOfHost(hostname, host)
      // A proxy may pass on any Host from the internet, which must not reach the apps of the LAN.
      if (skipProxies(request.fields) && isLanName(hostname)) return router.route(undefined, request)
      const found = app ?? domains.appAt(hostname)
      return found instanceof Promise
        ? found.then((name) => router.route(name, request))
        : router.route(found, request)
    },
  })

  return {
    methods: {
      apps: () => apps.statuses(),
      flush: () => apps.flushLogs(),
      restartApp: (name: string) => apps.restart(name),
      privacy: (name: string) => apps.applyPrivacy(name),
      settle: (name: string) => apps.settle(name),
      holdApp: ({ name, isHeld }: { name: string; isHeld: boolean }) => apps.get(name)?.hold.set(isHeld),
      deployApp: (name: string) => apps.restart(name, false),
      jobs: () => scheduler.statuses(),
      runJob: ({ app, job }: { app: string; job: string }) => scheduler.runNow(app, job),
      shares: () => shares.sync(),
      domains: () => domains.read(),
    },
    async stop(): Promise<void> {
      scheduler.stop()
      domains.stop()
      await Promise.all([listener.stop(DRAIN_MS), shares.stop(DRAIN_MS)])
      await apps.stop()
    },
  }
}

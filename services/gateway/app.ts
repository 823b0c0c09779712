import { Hono } from 'hono'
import { Attempts } from '../../shared/auth/attempts'
import { messageOf, Problem } from '../../shared/base/problem'
import { config } from '../../shared/config/config'
import { deviceOf } from '../../shared/config/names'
import { hasOwnCertificate } from '../../shared/config/own-certificates'
import { fleetHealth } from '../../shared/fleet/health'
import type { Context } from '../../shared/fleet/service'
import { isSessionId } from '../../shared/protocol/requests'
import { createAssets } from './assets'
import { fileRoutes } from './files'
import { gitRoutes } from './git'
import { type Env, isPlainHttp, ownerOnly, sameOrigin } from './guard'
import { loginRoutes } from './login'
import { setupPage, terminalPage } from './pages'
import { passRoutes } from './passes'
import type { SocketData } from './tab'

export function createApp({ bus, log }: Context): Hono<Env> {
  const assets = createAssets(log)
  const attempts = new Attempts()
  return new Hono<Env>()
    .onError((error, c) => {
      if (!(error instanceof Problem)) log.error({ err: error }, messageOf(error))
      return c.json({ error: messageOf(error) }, error instanceof Problem ? 400 : 500)
    })
    .use(sameOrigin)
    .get('/healthz', async (c) => {
      const services = Object.fromEntries((await fleetHealth(bus)).map(({ name, state }) => [name, state]))
      const ok = !Object.values(services).includes('down')
      return c.json({ ok, services }, ok ? 200 : 503, { 'cache-control': 'no-store' })
    })
    .get(
      '/assets/:name',
      async (c) =>
        (await assets()).serve(c.req.param('name'), c.req.header('accept-encoding')) ?? c.notFound(),
    )
    .get('/', async (c) => {
      const { hostname } = c.var.origin
      // There is no certificate to install.
      if (isPlainHttp(c.var.origin) && config().certificates && hasOwnCertificate(hostname))
        return c.redirect(new URL(`https://${hostname}:${config().httpsPort}`).href)
      const page = isPlainHttp(c.var.origin)
        ? setupPage(await assets(), c.var.origin)
        : terminalPage(await assets())
      return c.html(page, 200, { 'cache-control': 'no-cache' })
    })
    .route('/git', gitRoutes(attempts, log))
    .use(async (c, next) =>
      isPlainHttp(c.var.origin)
        ? c.json({ error: 'The terminal needs HTTPS: see the set-up page at /' }, 403)
        : next(),
    )
    .route('/api', loginRoutes(attempts, log))
    .route('/api', passRoutes(bus))
    .route('/api', fileRoutes)
    .get('/ws', ownerOnly, (c) => {
      const { session = '', after } = c.req.query()
      if (!isSessionId(session))
        throw new Problem('session must be 1 to 128 letters, digits, dots, colons, hyphens or underscores')
      const data: SocketData = {
        session,
        token: c.var.token,
        origin: c.var.origin.origin,
        device: deviceOf(c.req.header('user-agent')),
        after: /^\d{1,15}$/.test(after ?? '') ? Number(after) : undefined,
      }
      const headers = c.req.header('sec-websocket-protocol')?.startsWith('nose,')
        ? { 'sec-websocket-protocol': 'nose' }
        : undefined
      return c.env.upgrade(c.req.raw, { data, headers })
        ? c.body(null)
        : c.json({ error: 'This address takes a WebSocket' }, 426)
    })
}

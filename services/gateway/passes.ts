// Lets the owner into a private app. The page trades its token for a ticket, and the app's gate trades that
// for a pass. Each is good for one app at one address, and only while the token is, so neither opens anything else.

import { createHmac } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { Hono } from 'hono'
import { digest, isTokenDigest } from '../../shared/auth/login'
import { Problem } from '../../shared/base/problem'
import { config } from '../../shared/config/config'
import { appOfHost, isLanName } from '../../shared/config/names'
import type { Bus } from '../../shared/fleet/bus'
import { redisPasswordFile } from '../../shared/fleet/redis'
import type { Domains } from '../../shared/projects/domains'
import { ENTER_PATH } from '../../shared/projects/privacy'
import type { ShareStatus } from '../../shared/protocol/messages'
import { type Env, ownerOnly } from './guard'

/** A ticket is in an address, and so in the browser's history. */
const TICKET_MS = 60_000

/** The key is the gateway's Redis password, so that either gateway accepts what the other signed. */
export const signed = (text: string): string =>
  createHmac('sha256', readFileSync(redisPasswordFile('gateway')))
    .update(text)
    .digest('base64url')

/** `until` is empty for a pass. */
const credential = (app: string, origin: string, login: string, until: string): string =>
  [login, until, signed(JSON.stringify(['enter', app, origin, login, until]))].join('.')

/** The app that really is at this address, so that no other site can ask for a ticket. */
async function appAt({ hostname, origin, port, protocol }: URL, bus: Bus): Promise<string | undefined> {
  const { host, httpPort, httpsPort, trustedProxies } = config()
  const isHttps = protocol === 'https:'
  const isOwnPort = isHttps
    ? Number(port || 443) === httpsPort
    : protocol === 'http:' && Number(port || 80) === httpPort
  const isProxys = isHttps && !port && trustedProxies !== undefined && !isLanName(hostname)
  if (isOwnPort || isProxys) {
    const domains = (): Promise<Domains> => bus.ask<Domains>('webapps', 'domains').catch(() => ({}))
    const app =
      appOfHost(hostname, host) ?? (isHttps && new Map(Object.entries(await domains())).get(hostname))
    if (app) return app
  }
  const [shares, relayed] = await Promise.all([
    bus.ask<ShareStatus[]>('tunnel', 'shares').catch(() => []),
    bus.ask<Record<string, ShareStatus>>('tunnel', 'domains').catch(() => ({})),
  ])
  return [...shares, ...Object.values(relayed)].find(({ url }) => url === origin)?.app
}

export function passRoutes(bus: Bus): Hono<Env> {
  return new Hono<Env>()
    .post('/ticket', ownerOnly, async (c) => {
      const to = URL.parse(c.req.query('to') ?? '')
      const app = to && (await appAt(to, bus))
      if (!app) throw new Problem(`${to?.origin ?? 'That'} is not the address of an app on this computer`)
      const ticket = credential(app, to.origin, digest(c.var.token), String(Date.now() + TICKET_MS))
      const query = new URLSearchParams({ ticket, to: to.pathname + to.search + to.hash })
      return c.json({ url: `${to.origin}${ENTER_PATH}?${query}` })
    })
    .get('/pass', (c) => {
      const { app = '', origin = '', shown = '' } = c.req.query()
      const [login = '', until = ''] = shown.split('.')
      const isGood =
        digest(shown) === digest(credential(app, origin, login, until)) &&
        (until === '' || Number(until) > Date.now()) &&
        isTokenDigest(login)
      return isGood ? c.text(credential(app, origin, login, '')) : c.json({ error: 'That is no pass' }, 401)
    })
}

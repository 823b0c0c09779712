// Host, Origin and token checks. An app on a sibling subdomain may be hostile and can overwrite cookies, so
// none are used: the page keeps the token in localStorage and sends it explicitly.

import type { Context, MiddlewareHandler } from 'hono'
import { isToken } from '../../shared/auth/login'
import { visitorScheme } from '../../shared/auth/scheme'
import { config } from '../../shared/config/config'
import { isAddress, isLanName, isLoopback } from '../../shared/config/names'

export type Env = { Bindings: Bun.Server<unknown>; Variables: { origin: URL; token: string } }

const HEADERS = {
  'content-security-policy': "frame-ancestors 'none'; base-uri 'none'; object-src 'none'",
  'x-frame-options': 'DENY',
  'x-content-type-options': 'nosniff',
  // With no-referrer, a browser may send `Origin: null` on the page's own uploads. Other sites still learn nothing.
  'referrer-policy': 'same-origin',
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'origin-agent-cluster': '?1',
}

/** Refuses an unknown Host, which stops DNS rebinding, and any Origin but the terminal's own. */
export const sameOrigin: MiddlewareHandler<Env> = async (c, next) => {
  const origin = URL.parse(`${visitorScheme(c.req.header('x-forwarded-proto'))}://${c.req.header('host')}`)
  const name = origin?.hostname.replace(/\.$/, '') ?? ''
  // A proxy may pass on any Host from the internet, so through one only a real domain is the terminal's.
  const isProxied = config().trustedProxies && c.req.header('x-forwarded-for')?.includes(',')
  const isHost = name === config().host
  if (!origin || !(isProxied ? isHost && !isLanName(name) : isHost || isLoopback(name) || isAddress(name)))
    return c.json({ error: 'This is not the terminal’s host name' }, 421)
  const from = c.req.header('origin')
  if (from !== undefined && from !== origin.origin)
    return c.json({ error: `Requests from ${from} are not allowed` }, 403)
  c.set('origin', origin)
  await next()
  for (const [header, value] of Object.entries(HEADERS)) c.header(header, value)
  return undefined
}

export const isPlainHttp = (origin: URL): boolean =>
  origin.protocol === 'http:' && !isLoopback(origin.hostname)

/** A browser's WebSocket cannot send headers, so there the token comes as a subprotocol. */
const tokenOf = (c: Context<Env>): string | undefined =>
  /^Bearer (\S+)$/i.exec(c.req.header('authorization') ?? '')?.[1] ??
  /\btoken\.([\w-]+)/.exec(c.req.header('sec-websocket-protocol') ?? '')?.[1]

export const ownerOnly: MiddlewareHandler<Env> = async (c, next) => {
  const token = tokenOf(c)
  if (!isToken(token)) return c.json({ error: 'Log in first' }, 401)
  c.set('token', token)
  return next()
}

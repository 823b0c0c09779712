// What the gate reads from a request.

import { visitorAddress } from '../../../shared/auth/attempts'
import type { Fields } from '../proxy/fields'

export type Visitor = {
  address: string
  origin: string
  isHttps: boolean
  /** Whether nobody on the way can read what is sent. */
  isSecure: boolean
  /** A browser that is going to a page, and not a script or a part of a page. */
  wantsPage: boolean
  isFramed: boolean
  /** From the gate's cookies. A sibling app can add its own, so there may be several. */
  passes: string[]
  /** From Basic credentials. */
  password?: string
}

const COOKIE = /^(?:__Host-)?nose-gate(?:-frame)?=(.*)$/
/** More than the gate ever sets. Each costs a question to the gateway. */
const MAX_PASSES = 4
export const PASS_DAYS = 30

/** Removes the gate's cookies, which no app is to see, and gives their values. */
export function takePasses(fields: Fields): string[] {
  const header = fields.get('cookie')
  if (!header?.includes('nose-gate')) return []
  const cookies = header.split(/; */)
  const others = cookies.filter((cookie) => !COOKIE.test(cookie))
  if (others.length > 0) fields.set('cookie', others.join('; '))
  else fields.delete('cookie')
  return cookies.flatMap((cookie) => COOKIE.exec(cookie)?.[1] ?? []).slice(-MAX_PASSES)
}

/** Apps are same-site with each other, so SameSite alone would let one use a visitor's cookie for another. */
function isFromElsewhere(method: string, fields: Fields, origin: string): boolean {
  if (method === 'GET' && fields.get('sec-fetch-mode') === 'navigate') return false
  const [site, from] = [fields.get('sec-fetch-site'), fields.get('origin')]
  return site ? site !== 'same-origin' && site !== 'none' : from !== null && from !== origin
}

export function readVisitor(method: string, fields: Fields, passes: string[], isShare: boolean): Visitor {
  const isHttps = fields.get('x-forwarded-proto') === 'https'
  const url = URL.parse(`${isHttps ? 'https' : 'http'}://${fields.get('host')}`)
  const origin = url?.origin ?? 'null'
  const basic = /^Basic (\S+)$/i.exec(fields.get('authorization') ?? '')?.[1]
  return {
    address: visitorAddress(fields),
    origin,
    isHttps,
    isSecure: isHttps || (!isShare && Boolean(url?.hostname.endsWith('.localhost'))),
    wantsPage:
      fields.get('sec-fetch-mode') === 'navigate' || Boolean(fields.get('accept')?.includes('text/html')),
    isFramed: fields.get('sec-fetch-dest') === 'iframe',
    passes: isFromElsewhere(method, fields, origin) ? [] : passes,
    password:
      basic &&
      Buffer.from(basic, 'base64')
        .toString()
        .replace(/^[^:]*:/, ''),
  }
}

/** `app.localhost` is another site than `localhost`, so in the terminal's frame it takes a partitioned cookie. */
export function passCookie(pass: string, { isHttps, isFramed }: Visitor): string {
  const rest = `=${pass}; Path=/; HttpOnly; Max-Age=${PASS_DAYS * 86_400}`
  if (isFramed) return `__Host-nose-gate-frame${rest}; Secure; SameSite=None; Partitioned`
  return isHttps ? `__Host-nose-gate${rest}; Secure; SameSite=Lax` : `nose-gate${rest}; SameSite=Lax`
}

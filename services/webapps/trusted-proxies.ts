// Finds the visitor behind the proxies in NOSE_TRUSTED_PROXIES.

import type { BlockList } from 'node:net'
import { config } from '../../shared/config/config'
import type { Fields } from './proxy/fields'

const familyOf = (address: string): 'ipv4' | 'ipv6' => (address.includes(':') ? 'ipv6' : 'ipv4')

/** Some proxies add the port, and one on Node writes an IPv4 address as IPv6. */
const bareAddress = (hop: string): string =>
  hop
    .trim()
    .replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2')
    .replace(/^::ffff:(?=[\d.]+\.)/i, '')

let trusted: BlockList | undefined

function isTrusted(address: string): boolean {
  if (!trusted) {
    trusted = new (require('node:net').BlockList)() as BlockList
    for (const range of config().trustedProxies ?? []) {
      const [start = '', bits = start.includes(':') ? 128 : 32] = range.split('/')
      trusted.addSubnet(start, Number(bits), familyOf(start))
    }
  }
  return trusted.check(address, familyOf(address))
}

/**
 * Leaves only the visitor in X-Forwarded-For, and says whether a proxy came between. Caddy keeps the
 * earlier entries only for a proxy that is trusted, and those before the last stranger may be forged.
 */
export function skipProxies(fields: Fields): boolean {
  const chain = config().trustedProxies && fields.get('x-forwarded-for')
  if (!chain?.includes(',')) return false
  const hops = chain.split(',').map(bareAddress)
  const visitor = hops.findLast((hop) => !isTrusted(hop)) ?? hops[0]!
  fields.set('x-forwarded-for', require('node:net').isIP(visitor) ? visitor : hops.at(-1)!)
  return true
}

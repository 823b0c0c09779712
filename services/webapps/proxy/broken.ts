import { Fields } from './fields'

/**
 * Caddy before 2.8 gives a chunked response that broke a clean end. Behind one, a broken response gets
 * trailers that clients refuse: HTTP/2 forbids the first, each of the others is too long for an HTTP/1
 * client, and together they are too long for Chromium. The launcher gives Caddy a buffer that holds them.
 */
export const refusedTrailers = (): Fields =>
  new Fields(`Upgrade: broken\r\n${`X-Broken-Transfer: ${'~'.repeat(60_000)}\r\n`.repeat(5)}`)

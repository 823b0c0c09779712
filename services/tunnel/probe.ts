// Asks whether a share answers: first on this computer, and then at its public address.

import { isLoopback } from '../../shared/config/names'
import { SHARE_CHECK, shareSocket } from '../../shared/projects/shares'
import type { Route } from './relay'

const PROBE_MS = 5000

export async function localFault(app: string): Promise<string | undefined> {
  const options = { unix: shareSocket(app), signal: AbortSignal.timeout(PROBE_MS) }
  const answer = await fetch(`http://share${SHARE_CHECK}`, options).catch(() => undefined)
  if (answer?.ok) return undefined
  return answer ? `offline: there is no app named ${app}` : 'offline: the webapps service is not answering'
}

/** Requests the public URL, which comes back through the tunnel. */
export function answersAt(url: string, app: string, { address, domain }: Route): Promise<boolean> {
  const { host, hostname, port } = new URL(url)
  const server = address.host.replace(/.*:.*/, '[$&]')
  // A relay is asked at its own address, since at home its names may lead to this computer, and so is a
  // service that runs here. No secret is sent, so their certificates may be from any authority.
  const isDirect = domain !== undefined || isLoopback(server)
  return fetch(`https://${isDirect ? server : hostname}:${port || 443}${SHARE_CHECK}`, {
    ...(isDirect && { headers: { host }, tls: { serverName: hostname, rejectUnauthorized: false } }),
    signal: AbortSignal.timeout(PROBE_MS),
    redirect: 'manual',
    keepalive: false,
  })
    .then(async (response) => (await response.text()) === app)
    .catch(() => false)
}

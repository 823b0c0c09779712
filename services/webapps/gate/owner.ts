// Asks the gateway whether a ticket or pass is the owner's. Nothing is remembered, so a logout counts at once.

import { socketPath } from '../../../shared/config/paths'

export class GatewayDown extends Error {}

const WAIT_MS = 5000

/** Gives the pass that the browser is to keep, if what it has shown is good. */
export async function ownersPass(app: string, origin: string, shown: string): Promise<string | undefined> {
  const url = `http://localhost/api/pass?${new URLSearchParams({ app, origin, shown })}`
  for (const gateway of ['gateway', 'gateway-2']) {
    try {
      const response = await fetch(url, {
        unix: socketPath('web', gateway),
        signal: AbortSignal.timeout(WAIT_MS),
      })
      const text = await response.text()
      if (response.ok || response.status === 401) return response.ok ? text : undefined
    } catch {
      // The other may be up.
    }
  }
  throw new GatewayDown()
}

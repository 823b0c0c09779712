// Use your own server for shares, so that they get lasting names such as myapp.example.org.
// With no arguments, show the relay and this computer's public key.
// To set up a Debian server, copy ops/relay to it and run: sudo sh relay example.org 'KEY'

import type { ShapeDetails } from '@/shared/types'
import { askService } from './lib/fleet'

export const shape: ShapeDetails = {
  params: {
    address: { description: 'as ssh://user@host:port' },
    domain: { description: 'what shared apps are subdomains of; by default, the host' },
    off: { description: 'go back to the no-account service' },
    forgetKey: { description: 'accept a new host key from the relay' },
  },
  examples: ['relay', 'relay ssh://nose-relay@example.org example.org; relay --off'],
}

type Relay = { address: string | null; domain: string | null; key: string }

export default async function (
  address?: string,
  domain?: string,
  off = false,
  forgetKey = false,
): Promise<string> {
  const relay = await askService<Relay>('tunnel', 'relay', { address, domain, off, forgetKey }, 10_000)
  const where = relay.address
    ? `Shares go through ${relay.address}, as APP.${relay.domain}`
    : 'There is no relay, so shares go through a no-account service. See: help relay'
  return `${where}\nThis computer's public key:\n${relay.key}`
}

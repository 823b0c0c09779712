import type { Answer, Packet } from 'dns-packet'
import type { Network } from '../../shared/base/lan'

/**
 * In seconds, as RFC 6762 advises. A plain DNS client gets a short one, since it never hears that a name is
 * withdrawn. A TTL of 0 withdraws a name.
 */
export const TTL = { multicast: 120, plain: 10, goodbye: 0 }

/** Every name gets an A record, because Windows does not follow a CNAME over mDNS. */
export const addressRecord = (name: string, { address }: Network, ttl: number, flush = true): Answer => ({
  type: 'A',
  name,
  data: address,
  ttl,
  flush,
})

/** Says that there is no IPv6 address, so that a client does not wait for one. */
export const onlyIpv4 = (name: string, ttl: number): Answer => ({
  type: 'NSEC',
  name,
  ttl,
  data: { nextDomain: name, rrtypes: ['A'] },
})

export const announcement = (names: string[], network: Network, ttl = TTL.multicast): Packet => ({
  answers: names.map((name) => addressRecord(name, network, ttl)),
})

/** It asks for no unicast reply, which might go to the avahi that shares our port. */
export const probe = (names: string[], network: Network): Packet => ({
  type: 'query',
  flags: 0,
  questions: names.map((name) => ({ name, type: 'ANY' as never })),
  authorities: names.map((name) => addressRecord(name, network, TTL.multicast, false)),
})

/** The names and addresses that these records claim. */
export const claimsIn = (records: Answer[]): { name: string; address: string }[] =>
  records.flatMap((record) =>
    record.type === 'A' && record.ttl !== TTL.goodbye
      ? { name: record.name.toLowerCase(), address: record.data }
      : [],
  )

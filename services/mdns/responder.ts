// Answers multicast DNS for the host's name and its apps' names. It shares the port with the host's avahi.

import { createSocket, type RemoteInfo } from 'node:dgram'
import { type Answer, AUTHORITATIVE_ANSWER, decode, encode, type Packet } from 'dns-packet'
import type { Logger } from 'pino'
import { isOn, lanNetworks, MDNS, type Network } from '../../shared/base/lan'
import { messageOf } from '../../shared/base/problem'
import { Queue } from '../../shared/base/queue'
import { config } from '../../shared/config/config'
import { appOfHost, flatName } from '../../shared/config/names'
import { isApp, listApps } from '../../shared/projects/webapp'

/**
 * In seconds, as RFC 6762 advises. A plain DNS client gets a short one, since it never hears that a name is
 * withdrawn.
 */
const TTL = { multicast: 120, plain: 10 }
const REFRESH_MS = 2000
/** Records that fit in one Ethernet frame, however long the names. */
const PER_PACKET = 8

function allNames(): string[] {
  const { host } = config()
  return [host, ...listApps().flatMap((app) => [`${app}.${host}`, flatName(app, host) ?? []].flat())]
}

function isOurs(name: string): boolean {
  const app = appOfHost(name, config().host)
  return name === config().host || (name.endsWith('.local') && app !== undefined && isApp(app))
}

/** Every name gets an A record, because Windows does not follow a CNAME over mDNS. */
const addressRecord = (name: string, { address }: Network, ttl: number, flush = true): Answer => ({
  type: 'A',
  name,
  data: address,
  ttl,
  flush,
})

/** Says that there is no IPv6 address, so that a client does not wait for one. */
const onlyIpv4 = (name: string, ttl: number): Answer => ({
  type: 'NSEC',
  name,
  ttl,
  data: { nextDomain: name, rrtypes: ['A'] },
})

export class Responder {
  private readonly socket = createSocket({ type: 'udp4', reuseAddr: true })
  private networks: Network[] = []
  private names: string[] = []
  private timer?: Timer
  private readonly sends = new Queue()

  constructor(private readonly log: Logger) {
    this.socket.on('error', (error) =>
      log.error(`Cannot answer for names on UDP port ${MDNS.port}: ${messageOf(error)}`),
    )
    this.socket.on(
      'message',
      (bytes, from) => void Promise.try(() => this.answer(decode(bytes), from)).catch(() => {}),
    )
    this.socket.bind(MDNS.port, () => {
      this.socket.setMulticastTTL(255)
      this.refresh()
      this.timer = setInterval(() => this.refresh(), REFRESH_MS)
    })
  }

  /** Sends are queued, because the outgoing interface is a setting of the whole socket. */
  private send(network: Network, packet: Packet, address = MDNS.group, port = MDNS.port): void {
    const bytes = encode({ type: 'response', flags: AUTHORITATIVE_ANSWER, ...packet })
    const transmit = (sent: (result: unknown) => void): void => {
      this.socket.setMulticastInterface(network.address)
      this.socket.send(bytes, port, address, sent)
    }
    this.sends.run(() => new Promise(transmit)).catch(() => {})
  }

  /** A TTL of 0 withdraws the names (an mDNS "goodbye"). */
  private announce(network: Network, names: string[], ttl: number): void {
    for (let i = 0; i < names.length; i += PER_PACKET)
      this.send(network, {
        answers: names.slice(i, i + PER_PACKET).map((name) => addressRecord(name, network, ttl)),
      })
  }

  private refresh(): void {
    const [networks, names] = [lanNetworks(), allNames()]
    for (const network of networks) {
      const isNew = !this.networks.some(({ address }) => address === network.address)
      try {
        this.socket.addMembership(MDNS.group, network.address)
      } catch {
        // Already in the group. Joining is tried each time, because a recreated interface loses its
        // membership.
      }
      if (isNew) this.log.info(`Answering for ${config().host} with ${network.address}`)
      this.announce(
        network,
        isNew ? names : names.filter((name) => !this.names.includes(name)),
        TTL.multicast,
      )
      this.announce(
        network,
        this.names.filter((name) => !names.includes(name)),
        0,
      )
    }
    this.networks = networks
    this.names = names
  }

  private answer({ type, id, questions = [] }: Packet, from: RemoteInfo): void {
    // Only the LAN is answered, and with the address that the asker can reach.
    const network = this.networks.find((candidate) => isOn(candidate, from.address))
    const ours = questions
      .slice(0, PER_PACKET)
      .filter(
        (question) => ['A', 'AAAA', 'ANY'].includes(question.type) && isOurs(question.name.toLowerCase()),
      )
    if (type !== 'query' || !network || ours.length === 0) return
    const isPlain = from.port !== MDNS.port
    const ttl = isPlain ? TTL.plain : TTL.multicast
    const answers = ours
      .filter((question) => question.type !== 'AAAA')
      .map(({ name }) => addressRecord(name, network, ttl, !isPlain))
    const additionals = [...new Set(ours.map(({ name }) => name))].map((name) => onlyIpv4(name, ttl))
    if (isPlain) this.send(network, { id, questions: ours, answers, additionals }, from.address, from.port)
    else this.send(network, { answers, additionals })
  }

  /** The names are not withdrawn, so that they keep resolving through a restart. */
  stop(): void {
    clearInterval(this.timer)
    this.socket.close()
  }
}

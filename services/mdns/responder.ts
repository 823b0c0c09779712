// Answers multicast DNS for the host's name and its apps' names. It shares the port with the host's avahi.

import { createSocket, type RemoteInfo } from 'node:dgram'
import { AUTHORITATIVE_ANSWER, decode, encode, type Packet } from 'dns-packet'
import { isOn, lanNetworks, MDNS, type Network } from '../../shared/base/lan'
import { messageOf } from '../../shared/base/problem'
import { Queue } from '../../shared/base/queue'
import { config } from '../../shared/config/config'
import { appOfHost, flatName } from '../../shared/config/names'
import { followDomains } from '../../shared/fleet/follow-domains'
import type { Context } from '../../shared/fleet/service'
import { isApp, listApps } from '../../shared/projects/webapp'
import { Claim, sortsLater } from './claim'
import { addressRecord, announcement, claimsIn, onlyIpv4, probe, TTL } from './records'

const REFRESH_MS = 2000
/** Machines that were switched on together wait up to this long, so that they do not probe together. */
const STAGGER_MS = 250
/** Names that fit in one Ethernet frame, though a probe holds each twice. */
const PER_PACKET = 4

type Lan = Network & { claims: Map<string, Claim> }

export class Responder {
  private readonly socket = createSocket({ type: 'udp4', reuseAddr: true })
  private lans: Lan[] = []
  private domains: string[] = []
  private refreshing?: Timer
  private stepping?: Timer
  private readonly sends = new Queue()
  readonly methods = { rivals: (): Record<string, string> => this.rivals() }

  constructor(private readonly context: Context) {
    this.socket.on('error', (error) =>
      context.log.error(`Cannot answer for names on UDP port ${MDNS.port}: ${messageOf(error)}`),
    )
    this.socket.on(
      'message',
      (bytes, from) => void Promise.try(() => this.receive(decode(bytes), from)).catch(() => {}),
    )
    this.socket.bind(MDNS.port, () => {
      this.socket.setMulticastTTL(255)
      this.refresh()
      this.refreshing = setInterval(() => this.refresh(), REFRESH_MS)
      followDomains(context.bus, (domains) => {
        this.domains = Object.keys(domains)
        this.refresh()
      })
    })
  }

  private allNames(): string[] {
    const { host } = config()
    const apps = listApps().flatMap((app) => [`${app}.${host}`, flatName(app, host) ?? []].flat())
    return [host, ...apps, ...this.domains].filter((name) => name.endsWith('.local'))
  }

  private isOurs(name: string): boolean {
    const app = appOfHost(name, config().host)
    const isKnown = app ? isApp(app) : name === config().host || this.domains.includes(name)
    return isKnown && name.endsWith('.local')
  }

  /** The names that another machine has, with its address. */
  private rivals(): Record<string, string> {
    return Object.fromEntries(
      this.lans.flatMap(({ claims }) =>
        [...claims].flatMap(([name, { rival }]) => (rival ? [[name, rival]] : [])),
      ),
    )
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

  private sendAll(lan: Lan, names: string[], packetOf: (names: string[], lan: Lan) => Packet): void {
    for (let i = 0; i < names.length; i += PER_PACKET)
      this.send(lan, packetOf(names.slice(i, i + PER_PACKET), lan))
  }

  private refresh(): void {
    const names = new Set(this.allNames())
    const startAt = performance.now() + Math.random() * STAGGER_MS
    this.lans = lanNetworks().map((network) => ({
      ...network,
      claims: this.lans.find(({ address }) => address === network.address)?.claims ?? new Map(),
    }))
    for (const lan of this.lans) {
      try {
        this.socket.addMembership(MDNS.group, lan.address)
      } catch {
        // Already in the group. Joining is tried each time, because a recreated interface loses its
        // membership.
      }
      const gone = [...lan.claims].filter(([name]) => !names.has(name))
      const withdrawn = gone.flatMap(([name, { isWon }]) => (isWon ? name : []))
      this.sendAll(lan, withdrawn, (some) => announcement(some, lan, TTL.goodbye))
      for (const [name] of gone) lan.claims.delete(name)
      for (const name of names) if (!lan.claims.has(name)) lan.claims.set(name, new Claim(startAt))
    }
    this.step()
  }

  /** Sends the probes and announcements that are due, and sleeps until the next. */
  private step(): void {
    const now = performance.now()
    let next = Infinity
    for (const lan of this.lans) {
      const due = { probe: [] as string[], announce: [] as string[] }
      for (const [name, claim] of lan.claims) {
        const { isWon } = claim
        const step = claim.step(now)
        if (step) due[step].push(name)
        if (!isWon && claim.isWon && name === config().host)
          this.context.log.info(`Answering for ${name} with ${lan.address}`)
        next = Math.min(next, claim.dueAt)
      }
      this.sendAll(lan, due.probe, probe)
      this.sendAll(lan, due.announce, announcement)
    }
    clearTimeout(this.stepping)
    if (next < Infinity) this.stepping = setTimeout(() => this.step(), Math.ceil(next - now))
  }

  private receive(packet: Packet, from: RemoteInfo): void {
    // Only the LAN is heard, and it is answered with the address that the asker can reach.
    const lans = this.lans.filter((lan) => isOn(lan, from.address))
    if (from.port === MDNS.port) for (const lan of lans) this.hearClaims(packet, lan)
    if (packet.type === 'query' && lans[0]) this.answer(packet, lans[0], from)
  }

  private hearClaims({ type, answers = [], additionals = [], authorities = [] }: Packet, lan: Lan): void {
    const isProbe = type === 'query'
    for (const { name, address } of claimsIn(isProbe ? authorities : [...answers, ...additionals])) {
      const claim = lan.claims.get(name)
      // Our own packets come back, and the host's avahi may give the same name the same address.
      if (!claim || this.lans.some((own) => own.address === address)) continue
      const { rival } = claim
      if (!isProbe) claim.hearAnswer(address, performance.now())
      else if (sortsLater(address, lan.address)) claim.loseTie(performance.now())
      if (claim.rival !== rival) this.report(name, address)
      this.step()
    }
  }

  private report(name: string, rival: string): void {
    const { host } = config()
    // Two machines with one name have their apps' names in common too, which is no news.
    if (appOfHost(name, host) && this.rivals()[host]) return
    const fix = this.domains.includes(name)
      ? `Choose another name, and type: domain rm ${name}`
      : 'Give this one another name, such as NOSE_HOST=pluto-2.local.'
    const data = `${name} belongs to another machine, at ${rival}, so this one does not answer to it. ${fix}`
    this.context.log.error(data)
    this.context.bus.announce({ type: 'notice', data })
  }

  private answer({ id, questions = [] }: Packet, lan: Lan, from: RemoteInfo): void {
    const asked = questions.filter(
      ({ type, name }) => ['A', 'AAAA', 'ANY'].includes(type) && this.isOurs(name.toLowerCase()),
    )
    // An app that was made just now. Its announcement will be the answer.
    if (asked.some(({ name }) => !lan.claims.has(name.toLowerCase()))) this.refresh()
    const ours = asked
      .filter(({ name }) => lan.claims.get(name.toLowerCase())?.isWon)
      .slice(0, 2 * PER_PACKET)
    if (ours.length === 0) return
    const isPlain = from.port !== MDNS.port
    const ttl = isPlain ? TTL.plain : TTL.multicast
    const answers = ours
      .filter((question) => question.type !== 'AAAA')
      .map(({ name }) => addressRecord(name, lan, ttl, !isPlain))
    const additionals = [...new Set(ours.map(({ name }) => name))].map((name) => onlyIpv4(name, ttl))
    if (isPlain) this.send(lan, { id, questions: ours, answers, additionals }, from.address, from.port)
    else this.send(lan, { answers, additionals })
  }

  /** The names are not withdrawn, so that they keep resolving through a restart. */
  stop(): void {
    clearInterval(this.refreshing)
    clearTimeout(this.stepping)
    this.socket.close()
  }
}

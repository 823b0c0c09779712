// One share's ssh process, restarted with a back-off whenever it ends.

import { BackOff } from '../../shared/base/back-off'
import { messageOf } from '../../shared/base/problem'
import { eachLine } from '../../shared/base/run'
import type { ShareStatus } from '../../shared/protocol/messages'
import { faultIn, urlIn } from './banner'
import { answersAt, localFault } from './probe'
import type { Route } from './relay'
import { FORWARDING, sshCommand } from './ssh'

const BACK_OFF_MS = { first: 250, most: 30_000, resetAfter: 10_000 }
/** If the server has not started forwarding after this long, ssh is killed and started again. */
const ANSWER_MS = 30_000
/** How often the public address is asked. After a failure it backs off, since each try may cost a relay an ACME order. */
const PROBE_MS = { every: 15_000, first: 250, most: 120_000 }
/** Failures in a row after which ssh is started again: for an address that answered once, and one that never did. */
const FAILED_PROBES = { once: 3, never: 8 }

function relayUrl(name: string, domain: string): string {
  const url = new URL(`https://${domain}`)
  url.hostname = name.includes('.') ? name : `${name}.${url.hostname}`
  return url.origin
}

export class Link {
  private ssh?: Bun.Subprocess
  private url: string | null
  private fault?: string = 'connecting'
  private isForwarding = false
  private isChecking = false
  private probeAt = 0
  private lastFault?: string
  private hasAnswered = false
  private readonly failedProbes = new BackOff(PROBE_MS.first, PROBE_MS.most)
  private readonly closed = Promise.withResolvers<void>()
  private isClosed = false

  /** `name` is the app's own, or on a relay one of its added domains. */
  constructor(
    readonly app: string,
    private readonly name: string,
    private readonly route: Route,
    private readonly onChange: (status: ShareStatus) => void,
  ) {
    this.url = route.domain ? relayUrl(name, route.domain) : null
    void this.keepConnected()
  }

  get status(): ShareStatus {
    return { app: this.app, url: this.url, status: this.fault ?? 'online' }
  }

  private update(fault: string | undefined, url = this.url): void {
    if (this.isClosed || (fault === this.fault && url === this.url)) return
    this.fault = fault
    this.url = url
    this.onChange(this.status)
  }

  private async keepConnected(): Promise<void> {
    const backOff = new BackOff(BACK_OFF_MS.first, BACK_OFF_MS.most)
    while (!this.isClosed) {
      const startedAt = performance.now()
      const fault = await this.connect().catch(
        (error) => `offline: ${Bun.which('ssh') ? messageOf(error) : 'ssh is not installed'}`,
      )
      if (this.isForwarding && performance.now() - startedAt > BACK_OFF_MS.resetAfter) backOff.reset()
      // A connection that worked, however briefly, is retried within two seconds.
      else if (this.isForwarding) backOff.failures = Math.min(backOff.failures, 3)
      this.isForwarding = false
      this.update(fault, this.route.domain ? this.url : null)
      await Promise.race([Bun.sleep(backOff.next()), this.closed.promise])
    }
  }

  /** Runs ssh until it ends, and returns the reason. */
  private async connect(): Promise<string> {
    const { address, domain } = this.route
    // Keep stdin open, because a no-account service closes the tunnel at end of input.
    const ssh = Bun.spawn(sshCommand(this.app, this.name, this.route), { stdio: ['pipe', 'pipe', 'pipe'] })
    this.ssh = ssh
    let recent: string[] = []
    let isSilent = false
    const timer = setTimeout(() => {
      isSilent = !this.isForwarding
      if (isSilent) ssh.kill()
    }, ANSWER_MS)
    const read = (line: string): void => {
      recent = [...recent.slice(-30), line]
      const url = domain ? FORWARDING.test(line) && this.url : urlIn(line, address.host)
      if (!url || (this.isForwarding && url === this.url)) return
      this.isForwarding = true
      this.probeAt = 0
      this.hasAnswered = false
      this.failedProbes.reset()
      this.update('connecting', url)
      void this.check()
    }
    await Promise.all([eachLine(ssh.stdout, read), eachLine(ssh.stderr, read), ssh.exited])
    clearTimeout(timer)
    return isSilent ? `offline: ${address.host} gave no address` : faultIn(recent, address.host)
  }

  private async publicFault(): Promise<string | undefined> {
    if (performance.now() < this.probeAt) return this.lastFault
    const { url, ssh, route } = this
    const isAnswering = await answersAt(url!, this.app, route)
    if (url !== this.url || ssh !== this.ssh) return 'connecting'
    if (isAnswering) this.failedProbes.reset()
    this.hasAnswered ||= isAnswering
    this.probeAt = performance.now() + (isAnswering ? PROBE_MS.every : this.failedProbes.next())
    // A relay that never served the name lacks its DNS record or certificate, which reconnecting cannot mend.
    const patience = this.hasAnswered ? FAILED_PROBES.once : route.domain ? Infinity : FAILED_PROBES.never
    if (this.failedProbes.failures >= patience) ssh?.kill()
    const { hostname } = new URL(url!)
    if (isAnswering) this.lastFault = undefined
    else if (this.hasAnswered) this.lastFault = `offline: ${hostname} has stopped answering`
    else if (route.domain)
      this.lastFault = `offline: the relay does not serve ${hostname} yet. Does that name point to it?`
    else this.lastFault = `offline: ${hostname} does not answer yet`
    return this.lastFault
  }

  /** A share is online only if its app answers, both here and at its public address. */
  async check(): Promise<void> {
    if (!this.isForwarding || this.isChecking) return
    this.isChecking = true
    const fault = (await localFault(this.app)) ?? (this.isForwarding ? await this.publicFault() : undefined)
    this.isChecking = false
    if (this.isForwarding) this.update(fault)
  }

  async close(): Promise<void> {
    this.isClosed = true
    this.closed.resolve()
    this.ssh?.kill('SIGKILL')
    await this.ssh?.exited
  }
}

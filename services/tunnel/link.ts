// One share's ssh process, restarted with a back-off whenever it ends.

import { BackOff } from '../../shared/base/back-off'
import { messageOf } from '../../shared/base/problem'
import { eachLine } from '../../shared/base/run'
import { SHARE_CHECK, shareSocket } from '../../shared/projects/shares'
import type { ShareStatus } from '../../shared/protocol/messages'
import { faultIn, urlIn } from './banner'
import type { Route } from './relay'
import { FORWARDING, sshCommand } from './ssh'

const BACK_OFF_MS = { first: 250, most: 30_000, resetAfter: 10_000 }
/** If the server has not started forwarding after this long, ssh is killed and started again. */
const ANSWER_MS = 30_000
/** How often a working share is checked end to end, through the relay's web server. */
const RELAY_CHECK_MS = 30_000

export class Link {
  private ssh?: Bun.Subprocess
  private url: string | null
  private fault?: string = 'connecting'
  private isForwarding = false
  private isChecking = false
  private checkedAt = -Infinity
  private readonly closed = Promise.withResolvers<void>()
  private isClosed = false

  constructor(
    private readonly app: string,
    private readonly route: Route,
    private readonly onChange: (status: ShareStatus) => void,
  ) {
    this.url = route.domain ? `https://${app}.${route.domain}` : null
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
    const ssh = Bun.spawn(sshCommand(this.app, this.route), { stdio: ['pipe', 'pipe', 'pipe'] })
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
      if (!url) return
      this.isForwarding = true
      this.checkedAt = -Infinity
      this.update(this.fault && 'connecting', url)
      void this.check()
    }
    await Promise.all([eachLine(ssh.stdout, read), eachLine(ssh.stderr, read), ssh.exited])
    clearTimeout(timer)
    return isSilent ? `offline: ${address.host} gave no address` : faultIn(recent, address.host)
  }

  private async probe(): Promise<string | undefined> {
    const signal = AbortSignal.timeout(5000)
    const local = await fetch(`http://share${SHARE_CHECK}`, { unix: shareSocket(this.app), signal }).catch(
      () => undefined,
    )
    if (!local?.ok)
      return local
        ? `offline: there is no app named ${this.app}`
        : 'offline: the webapps service is not answering'
    if (!this.route.domain || (!this.fault && performance.now() - this.checkedAt < RELAY_CHECK_MS))
      return undefined

    // Request the public URL, which comes back through the tunnel. No secret is sent, so the certificate is
    // not verified.
    const { host, hostname, port } = new URL(this.url!)
    const relay = this.route.address.host.replace(/.*:.*/, '[$&]')
    const options = {
      headers: { host },
      tls: { serverName: hostname, rejectUnauthorized: false },
      signal,
      keepalive: false,
    }
    const answer = await fetch(`https://${relay}:${port || 443}${SHARE_CHECK}`, options).then(
      (response) => response.text(),
      () => '',
    )
    this.checkedAt = performance.now()
    return answer === this.app
      ? undefined
      : `offline: the relay does not serve ${hostname} yet. Does that name point to it?`
  }

  /** A share is online only if the app answers too, and on a relay its public URL. */
  async check(): Promise<void> {
    if (!this.isForwarding || this.isChecking) return
    this.isChecking = true
    const fault = await this.probe().catch(messageOf)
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

// One service as a child process: started again whenever it dies or hangs.

import { BackOff } from '../../shared/base/back-off'
import { messageOf } from '../../shared/base/problem'
import { memoryOf, signalGroup } from '../../shared/base/processes'
import { eachLine } from '../../shared/base/run'
import { probe } from '../../shared/base/sockets'
import type { ServiceStatus } from './control'

export type ServicePlan = {
  name: string
  command: string[]
  env?: Record<string, string>
  /** The socket that the health check probes. */
  socket: string
}

/** A service that has not answered for this long is killed. */
export const STUCK_MS = 8000
const STOP_MS = 9000
/** A service that exits sooner than this has failed to start, and is restarted with a back-off. */
const STEADY_MS = 2000

/** On Linux, has a child end with the launcher even if that is killed outright. */
const dieWithLauncher =
  Bun.which('setpriv') && Bun.spawnSync(['setpriv', '--pdeathsig', 'TERM', 'true']).success
    ? ['setpriv', '--pdeathsig', 'TERM']
    : []

export class Child {
  private process?: Bun.Subprocess
  private startedAt = 0
  private starts = 0
  private readonly backOff = new BackOff(100, 5000)
  private isWanted = true
  private isAsked = false
  private isChecking = false
  private timer?: Timer

  constructor(
    readonly plan: ServicePlan,
    private readonly log: (name: string, line: string) => void,
  ) {}

  start(): void {
    clearTimeout(this.timer)
    try {
      this.spawn()
    } catch (error) {
      // The system may be out of memory or processes for the moment. That must not end the other services.
      this.log('nose', `Warning: ${this.plan.name} could not be started: ${messageOf(error)}`)
      this.timer = setTimeout(() => this.start(), this.backOff.next())
    }
  }

  private spawn(): void {
    const { name, command, env } = this.plan
    const child = Bun.spawn([...dieWithLauncher, ...command], {
      cwd: '/',
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: true,
    })
    this.process = child
    this.startedAt = performance.now()
    this.starts++
    for (const stream of [child.stdout, child.stderr]) void eachLine(stream, (line) => this.log(name, line))
    void child.exited.then((code) => {
      signalGroup(child.pid, 'SIGKILL')
      this.process = undefined
      if (!this.isWanted) return
      const isEarly =
        !this.isAsked &&
        code !== 0 &&
        child.signalCode !== 'SIGKILL' &&
        performance.now() - this.startedAt < STEADY_MS
      if (!isEarly) this.backOff.reset()
      if (code !== 0 && !this.isAsked)
        this.log(
          'nose',
          `Warning: ${name} ended (${child.signalCode ?? `code ${code}`}), and is being started again`,
        )
      this.isAsked = false
      this.timer = setTimeout(() => this.start(), isEarly ? this.backOff.next() : 0)
    })
  }

  get keepsFailing(): boolean {
    return this.backOff.failures >= 4
  }

  async isUp(): Promise<boolean> {
    return this.process !== undefined && (await probe(this.plan.socket, 1000)) === 'up'
  }

  async killIfStuck(): Promise<void> {
    const checked = this.process
    if (this.isChecking || !checked) return
    this.isChecking = true
    // Probe twice, because every pending time-out fires when a laptop wakes from suspend.
    const isStuck =
      (await probe(this.plan.socket, STUCK_MS - 1000)) === 'stuck' &&
      (await probe(this.plan.socket, 1000)) === 'stuck'
    this.isChecking = false
    if (!isStuck || this.process !== checked) return
    this.log('nose', `Warning: ${this.plan.name} is not answering`)
    checked.kill('SIGKILL')
  }

  private async end(): Promise<void> {
    const ending = this.process
    ending?.kill('SIGTERM')
    const timer = setTimeout(() => ending?.kill('SIGKILL'), STOP_MS)
    await ending?.exited
    clearTimeout(timer)
  }

  async restart(): Promise<boolean> {
    this.isAsked = this.process !== undefined
    await (this.process ? this.end() : this.start())
    for (const deadline = Date.now() + STOP_MS; Date.now() < deadline; await Bun.sleep(20))
      if (await this.isUp()) return true
    return false
  }

  stop(): Promise<void> {
    this.isWanted = false
    clearTimeout(this.timer)
    return this.end()
  }

  async status(): Promise<ServiceStatus> {
    const state = (await this.isUp()) ? 'up' : 'down'
    const pid = this.process?.pid ?? null
    const uptime = pid && Math.round((performance.now() - this.startedAt) / 1000)
    return {
      name: this.plan.name,
      state,
      pid,
      uptime,
      memory: pid && memoryOf(pid),
      restarts: this.starts - 1,
    }
  }
}

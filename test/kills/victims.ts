// The processes of one launcher fleet, and the ways to end them.

import { readFileSync, readlinkSync } from 'node:fs'
import { basename } from 'node:path'
import { processTree } from '../../shared/base/processes'
import { until } from '../support/wait'
import { PATIENCE_MS } from './storm'
import { type } from './typing'

/** With NO_DNS the launcher runs no mdns, and without it mdns would answer on the real network. */
const SERVICES = ['caddy', 'redis', 'gateway', 'gateway-2', 'shrimp', 'webapps', 'tunnel']
const APPS = ['ledger', 'pushed', 'vault']
const SIGNALS = ['SIGKILL', 'SIGKILL', 'SIGTERM']
const BLOWS = [
  ...[...SERVICES, 'app'].flatMap((victim) => [...SIGNALS, 'restart'].map((how) => ({ victim, how }))),
  ...SIGNALS.map((how) => ({ victim: 'runner', how })),
]

/** Deals from a shuffled deck, so that a short run has few repeats, and a long one is even. */
export function* blows(random) {
  for (;;) for (const deck = [...BLOWS]; deck.length > 0; ) yield deck.splice(random(deck.length), 1)[0]
}

/** The processes under `root` that run this file of ours, oldest first, with the folder of each. */
const running = (root, file) =>
  processTree(root).flatMap((pid) => {
    try {
      const [program, ...args] = readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0')
      const isIt = basename(program).startsWith('bun') && args.some((arg) => arg.endsWith(file))
      return isIt ? [{ pid, folder: basename(readlinkSync(`/proc/${pid}/cwd`)) }] : []
    } catch {
      return []
    }
  })

export class Victims {
  private readonly lastStruck = new Map()

  constructor(
    private readonly fleet,
    private readonly tab,
  ) {}

  private async find(victim) {
    const { pid } = this.fleet.process
    // The newest runner is the spare, which has no session.
    if (victim === 'runner') return running(pid, 'runner/main.ts').slice(0, -1)
    if (victim === 'app') return running(pid, 'host/main.ts').filter(({ folder }) => APPS.includes(folder))
    return [{ pid: await this.fleet.pidOf(victim) }]
  }

  /** Waits for the victim to exist, but not for it to be ready, nor afterwards for it to end. */
  strike({ victim, how }, pick) {
    return until(async () => {
      const found = (await this.find(victim)).filter(({ pid }) => pid && pid !== this.lastStruck.get(victim))
      if (found.length === 0) return Bun.sleep(100)
      const { pid, folder } = found[pick % found.length]
      if (how !== 'restart') process.kill(pid, how)
      else if (victim !== 'app') this.fleet.restart(victim).catch(() => {})
      else if ((await type(this.tab, `restart ${folder}`)).status !== 'ok') return Bun.sleep(100)
      return this.lastStruck.set(victim, pid)
    }, PATIENCE_MS)
  }
}

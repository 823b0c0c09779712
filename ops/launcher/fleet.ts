// Starts, supervises and stops the services' processes.

import { existsSync, rmSync, watch, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Hono } from 'hono'
import { Problem } from '../../shared/base/problem'
import { serveOnSocket } from '../../shared/base/sockets'
import { config, INSTALL_DIR } from '../../shared/config/config'
import { upgradePath } from '../../shared/config/paths'
import { Child, type ServicePlan } from './child'
import { controlSocket, type Overview } from './control'
import { logLine } from './log'
import { canUpgrade, startUpgrade } from './upgrading'

const CHECK_MS = 1000
const START_MS = 60_000

export class Fleet {
  private readonly children: Child[]
  private timer?: Timer

  constructor(plans: ServicePlan[]) {
    this.children = plans.map((plan) => new Child(plan, logLine))
  }

  private async overview(): Promise<Overview> {
    const services = await Promise.all(this.children.map((child) => child.status()))
    return { services, bootstrap: process.env.NOSE_BOOTSTRAP_PID, httpPort: config().httpPort }
  }

  private readonly control = new Hono()
    .post('/status', async (c) => c.json(await this.overview()))
    .post('/restart/:name', async (c) => {
      const name = c.req.param('name')
      const child = this.children.find(({ plan }) => plan.name === name)
      if (!child)
        return c.text(
          `There is no running service named ${name}. There are: ${this.children.map(({ plan }) => plan.name).join(', ')}`,
          404,
        )
      return (await child.restart())
        ? c.json({})
        : c.text(`${name} did not come back. See: nose logs ${name}`, 503)
    })

  /** Resolves when the whole fleet answers through Caddy. */
  async start(): Promise<void> {
    serveOnSocket(controlSocket(), this.control)
    if (canUpgrade() && !existsSync(upgradePath('ready'))) writeFileSync(upgradePath('ready'), '')
    if (!canUpgrade()) rmSync(upgradePath('ready'), { force: true })
    for (const child of this.children) child.start()
    this.timer = setInterval(() => this.check(), CHECK_MS)

    for (const deadline = Date.now() + START_MS; Date.now() < deadline; await Bun.sleep(50)) {
      const failing = this.children.find((child) => child.keepsFailing)?.plan.name
      if (failing) throw new Problem(`${failing} could not start`, `See: nose logs ${failing}`)
      if (!(await Promise.all(this.children.map((child) => child.isUp()))).every(Boolean)) continue
      // Bun would send even this through the host's http_proxy.
      const health = fetch(`http://127.0.0.1:${config().httpPort}/healthz`, { proxy: false })
      if ((await health.catch(() => undefined))?.ok) return
    }
    throw new Problem(`The fleet was not healthy after ${START_MS / 1000} seconds`, 'See: nose logs')
  }

  private check(): void {
    for (const child of this.children) void child.killIfStuck()
    if (!existsSync(upgradePath('request'))) return
    rmSync(upgradePath('request'), { force: true })
    startUpgrade({ bootstrap: process.env.NOSE_BOOTSTRAP_PID, httpPort: config().httpPort }, 'ignore').unref()
  }

  /** Restarts the services whose source is saved. */
  reloadOnSave(): void {
    const timers = new Map<Child, Timer>()
    const users: Record<string, RegExp> = {
      shared: /^(?!redis|caddy)/,
      grammar: /^(?:gateway|shrimp)/,
      bin: /^shrimp/,
      public: /^gateway/,
    }
    for (const folder of ['services', ...Object.keys(users)]) {
      watch(join(INSTALL_DIR, folder), { recursive: true }, (_, path) => {
        const isAffected = (name: string): boolean =>
          users[folder]?.test(name) ?? name.startsWith(String(path).split('/')[0]!)
        for (const child of this.children.filter(({ plan }) => isAffected(plan.name))) {
          clearTimeout(timers.get(child))
          timers.set(
            child,
            setTimeout(() => child.restart().then(() => console.log(`Reloaded ${child.plan.name}`)), 100),
          )
        }
      })
    }
  }

  /** Redis goes last, so that the others can still write to it as they stop. */
  async stop(): Promise<void> {
    clearInterval(this.timer)
    const [redis, ...others] = this.children
    await Promise.all(others.map((child) => child.stop()))
    await redis!.stop()
  }
}

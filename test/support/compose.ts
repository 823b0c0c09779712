import { run } from '../../shared/base/run'
import { must } from './checkout'
import { fleetSettings, Reachable } from './fleet'
import { until } from './wait'

export const BUILD_MS = 900_000

export class Containers extends Reachable {
  /** Without mDNS, which would answer on the real network. */
  constructor(
    public cwd,
    more = {},
  ) {
    super(fleetSettings({ NO_DNS: '1', NOSE_STATE: '', ...more }))
    this.env.COMPOSE_PROJECT_NAME = `nose-test-${this.env.NOSE_HTTP_PORT}`
  }

  compose(...args) {
    return must(['docker', 'compose', ...args], { cwd: this.cwd, env: this.env })
  }

  /** The `nose` of a host that has only Docker. */
  nose(args, options = {}) {
    return run(['sh', `${this.cwd}/ops/containers/nose`, ...args], { env: this.env, ...options })
  }

  async up() {
    await this.compose('up', '-d')
    await this.healthy(60_000)
    if (this.env.NOSE_PASSWORD) await this.logIn()
  }

  async idOf(service) {
    const labels = [`project=${this.env.COMPOSE_PROJECT_NAME}`, `service=${service}`].flatMap((label) => [
      '--filter',
      `label=com.docker.compose.${label}`,
    ])
    return must(['docker', 'ps', '-aq', ...labels])
  }

  async inspect(service) {
    return JSON.parse(await must(['docker', 'inspect', await this.idOf(service)]))[0]
  }

  async restart(service) {
    await must(['docker', 'restart', await this.idOf(service)])
  }

  /** Kills the process from inside the container, because `docker kill` would disable the restart policy. */
  async kill(service, signal = 'KILL') {
    const { Id, State } = await this.inspect(service)
    await run([
      'docker',
      'exec',
      Id,
      'sh',
      '-c',
      `kill -${signal} $(grep -l '^PPid:[[:space:]]*1$' /proc/[0-9]*/status | cut -d/ -f3)`,
    ])
    await until(async () => (await this.inspect(service)).State.StartedAt !== State.StartedAt, 60_000)
  }

  down() {
    this.closeClients()
    return this.compose('down', '-v', '--rmi', 'local', '-t', '1')
  }
}

import { run } from '../../shared/base/run'
import { must } from './checkout'
import { fleetSettings, ODD, Reachable } from './fleet'
import { scratch } from './scratch'
import { until } from './wait'

export const BUILD_MS = 900_000

export class Containers extends Reachable {
  /** Without mDNS, which would answer on the real network. */
  constructor(
    public cwd,
    more = {},
  ) {
    super(fleetSettings({ NO_DNS: '1', NOSE_DIR: `${scratch()}/${ODD.dir}`, NOSE_STATE: '', ...more }))
    this.env.COMPOSE_PROJECT_NAME = `nose-test-${this.env.NOSE_HTTP_PORT}`
  }

  /** Every test's image has the same layers, so the engine's cache builds them once. */
  get image() {
    return `localhost/nose-pluto:${this.env.COMPOSE_PROJECT_NAME}`
  }

  docker(...args) {
    return must(['docker', ...args], { cwd: this.cwd, env: this.env })
  }

  compose(...args) {
    return this.docker('compose', ...args)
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
    return this.docker('ps', '-aq', ...labels)
  }

  async inspect(service) {
    return JSON.parse(await this.docker('inspect', await this.idOf(service)))[0]
  }

  async restart(service) {
    await this.docker('restart', await this.idOf(service))
  }

  /** Kills the process from inside the container, because `docker kill` would disable the restart policy. */
  async kill(service, signal = 'KILL') {
    const { Id, State } = await this.inspect(service)
    await run(
      [
        'docker',
        'exec',
        Id,
        'sh',
        '-c',
        `kill -${signal} $(grep -l '^PPid:[[:space:]]*1$' /proc/[0-9]*/status | cut -d/ -f3)`,
      ],
      { env: this.env },
    )
    await until(async () => (await this.inspect(service)).State.StartedAt !== State.StartedAt, 60_000)
  }

  async down() {
    this.closeClients()
    await this.compose('down', '-v', '--rmi', 'local', '-t', '1')
    await run(['docker', 'rmi', '--no-prune', this.image], { env: this.env })
  }
}

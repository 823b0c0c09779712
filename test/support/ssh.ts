// Real sshd and Caddy on loopback: a relay as ops/relay sets one up, and a stand-in for the no-account service.

import { mkdirSync, writeFileSync } from 'node:fs'
import { userInfo } from 'node:os'
import { join } from 'node:path'
import { ensureCaddy } from '../../ops/launcher/caddy'
import { findProgram } from '../../ops/launcher/tools'
import { listProcesses } from '../../shared/base/processes'
import { run } from '../../shared/base/run'
import { probe } from '../../shared/base/sockets'
import { INSTALL_DIR } from '../../shared/config/config'
import { scratch } from './scratch'
import { freePort, until } from './wait'

export const USER = userInfo().username

export function descendantsOf(pid, all = listProcesses()) {
  return all
    .filter(({ parent }) => parent === pid)
    .flatMap((child) => [child, ...descendantsOf(child.pid, all)])
}

export async function makeKey(path) {
  await run(['rm', '-f', path])
  await run([findProgram('ssh-keygen'), '-q', '-t', 'ed25519', '-N', '', '-f', path])
  return Bun.file(`${path}.pub`).text()
}

/** Run as root, as in a CI container, sshd wants the folder and the account that its package would make. */
async function prepareForRoot() {
  mkdirSync('/run/sshd', { recursive: true })
  if ((await run(['id', 'sshd'])).code !== 0)
    await run([
      findProgram('useradd'),
      '--system',
      '--home-dir=/run/sshd',
      '--shell=/usr/sbin/nologin',
      'sshd',
    ])
}

export class Sshd {
  folder = scratch()
  port = freePort()
  keys = join(this.folder, 'authorized_keys')
  address = `ssh://${USER}@127.0.0.1:${this.port}`

  newHostKey() {
    return makeKey(join(this.folder, 'host_key'))
  }

  async start(settings = this.settings ?? '') {
    this.settings = settings
    if (!(await Bun.file(join(this.folder, 'host_key')).exists())) await this.newHostKey()
    if (process.getuid() === 0) await prepareForRoot()
    const basics = [
      `ListenAddress 127.0.0.1:${this.port}`,
      `HostKey ${this.folder}/host_key`,
      `AuthorizedKeysFile ${this.keys}`,
      'PidFile none',
      'StrictModes no',
      'PasswordAuthentication no',
      'MaxStartups 100',
    ]
    writeFileSync(join(this.folder, 'config'), `${basics.join('\n')}\n${settings}`)
    this.process = Bun.spawn(
      [findProgram('sshd'), '-D', '-E', join(this.folder, 'log'), '-f', join(this.folder, 'config')],
      { env: process.env },
    )
    await until(async () => (await probe(`127.0.0.1:${this.port}`, 1000)) === 'up')
    return this
  }

  /** Kills sshd and its open connections, as a power cut would. */
  async stop() {
    for (const { pid } of descendantsOf(this.process.pid)) await run(['kill', '-KILL', String(pid)])
    this.process.kill('SIGKILL')
    await this.process.exited
  }
}

export class Relay {
  sshd = new Sshd()
  sockets = scratch()
  port = freePort()
  httpPort = freePort()
  domain = `relay.test:${this.port}`

  host = '127.0.0.1'
  address = `${this.sshd.address}${this.sockets}`

  async start() {
    const home = scratch()
    const options = [
      `http_port ${this.httpPort}`,
      `https_port ${this.port}`,
      `default_bind ${this.host}`,
      this.acme ? `acme_ca ${this.acme.url}\nacme_ca_root ${this.acme.certFile}` : 'local_certs',
      'skip_install_trust',
    ].join('\n')
    const env = {
      ...process.env,
      RELAY_ACCOUNT: USER,
      RELAY_SOCKETS: this.sockets,
      RELAY_KEYS: this.sshd.keys,
      RELAY_ASK_PORT: String(freePort()),
      RELAY_CADDY_OPTIONS: options,
      XDG_DATA_HOME: home,
      XDG_CONFIG_HOME: home,
    }
    const print = async (what) =>
      (await run(['sh', join(INSTALL_DIR, 'ops/relay'), '--print', what, 'relay.test'], { env })).output
    // The benchmark's client can ask only for the certificate of a name that resolves.
    const forBenchmark = this.acme ? '' : 'https://localhost {\n}\n'
    writeFileSync(join(home, 'Caddyfile'), `${await print('caddy')}\n${forBenchmark}`)
    this.caddy = Bun.spawn(
      [this.caddyPath ?? (await ensureCaddy()).path, 'run', '--config', join(home, 'Caddyfile')],
      {
        env,
        stderr: Bun.file(join(home, 'log')),
      },
    )
    await this.sshd.start(await print('sshd'))
    this.ca =
      this.acme?.root ??
      (await until(() => Bun.file(join(home, 'caddy/pki/authorities/local/root.crt')).text()))
    await until(async () => (await probe(`${this.host}:${this.port}`, 1000)) === 'up')
    return this
  }

  /** Lets in the key that `relay` shows. */
  admit(shown) {
    writeFileSync(this.sshd.keys, `restrict,port-forwarding ${/ssh-ed25519 .*/.exec(shown)[0]}\n`)
  }

  get(app, path?, options?) {
    return this.at(`${app}.relay.test`, path, options)
  }

  at(name, path = '/', options = {}) {
    const headers = { host: this.domain.replace('relay.test', name), ...options.headers }
    return fetch(`https://${this.host}:${this.port}${path}`, {
      redirect: 'manual',
      ...options,
      headers,
      tls: { ca: this.ca, serverName: name },
    })
  }

  /** How `testTraffic` reaches an app through the relay. */
  wayTo(app, proxyPid) {
    const options = {
      headers: { host: `${app}.${this.domain}` },
      tls: { ca: this.ca, serverName: `${app}.relay.test` },
    }
    return {
      origin: `https://${app}.${this.domain}`,
      get: (path, more) => this.get(app, path, more),
      socket: (path, protocols) =>
        new WebSocket(`wss://${this.host}:${this.port}${path}`, { ...options, protocols }),
      proxyPid,
    }
  }

  async stop() {
    this.caddy.kill('SIGKILL')
    await Promise.all([this.sshd.stop(), this.caddy.exited])
  }
}

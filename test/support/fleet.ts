// A real fleet, started as `npm start` starts it, in folders and on ports of its own.

import { afterAll, beforeAll } from 'bun:test'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { eachLine, run } from '../../shared/base/run'
import { INSTALL_DIR } from '../../shared/config/config'
import { Client } from './client'
import { scratch, writeFiles } from './scratch'
import { freePort, until } from './wait'

export const PASSWORD = 'correct horse'

/** `ODD_FOLDERS=1 npm test` gives every fleet such folders, as a Mac has. */
export const ODD = { dir: 'Mes créations', state: 'État du Pi' }
const FOLDERS = process.env.ODD_FOLDERS ? ODD : { dir: 'nose', state: 'state' }

export function fleetSettings(more = {}) {
  const home = scratch()
  return {
    ...process.env,
    NOSE_DIR: join(home, FOLDERS.dir),
    NOSE_STATE: join(home, FOLDERS.state),
    NOSE_HTTP_PORT: String(freePort()),
    NOSE_HTTPS_PORT: String(freePort()),
    NOSE_PASSWORD: PASSWORD,
    // A closed port of our own, so that no test can reach the public service.
    NOSE_SHARE_SERVICE: `ssh://nokey@127.0.0.1:${freePort()}`,
    ...more,
  }
}

export const nose = (args, options = {}) =>
  run(['node', join(INSTALL_DIR, 'ops/nose.mjs'), ...args], { env: process.env, ...options })

/** What tests ask of a fleet, however it runs. */
export class Reachable {
  clients = []

  constructor(readonly env) {
    this.dir = env.NOSE_DIR
    this.url = `http://localhost:${env.NOSE_HTTP_PORT}`
  }

  async logIn(password = this.env.NOSE_PASSWORD) {
    const response = await fetch(`${this.url}/api/login`, {
      method: 'POST',
      body: JSON.stringify({ password }),
    })
    this.token = (await response.json()).token
    return this.token
  }

  client(session?, token = this.token) {
    const client = new Client(
      this.url.replace('http', 'ws'),
      { headers: { authorization: `Bearer ${token}` } },
      session,
    )
    this.clients.push(client)
    return client.ready()
  }

  /** A request for any host name, over plain HTTP. */
  request(host, path = '/', options = {}) {
    const headers = { host: `${host}:${this.env.NOSE_HTTP_PORT}`, ...options.headers }
    return fetch(`http://127.0.0.1:${this.env.NOSE_HTTP_PORT}${path}`, {
      redirect: 'manual',
      ...options,
      headers,
    })
  }

  /** The same over TLS, trusting only the fleet's own CA. */
  async secure(host, path = '/', options = {}) {
    this.ca ??= await (await fetch(`${this.url}/ca.crt`)).text()
    const headers = { host: `${host}:${this.env.NOSE_HTTPS_PORT}`, ...options.headers }
    const tls = { ca: this.ca, serverName: host }
    return fetch(`https://127.0.0.1:${this.env.NOSE_HTTPS_PORT}${path}`, {
      redirect: 'manual',
      ...options,
      headers,
      tls,
    })
  }

  app(name, path, options) {
    return this.request(`${name}.localhost`, path, options)
  }

  async page(name, path?, options?) {
    return (await this.app(name, path, options)).text()
  }

  write(files) {
    writeFiles(this.dir, files)
  }

  healthy(ms?) {
    return until(async () => (await fetch(`${this.url}/healthz`)).ok, ms)
  }

  closeClients() {
    for (const client of this.clients.splice(0)) client.close()
  }
}

export class Fleet extends Reachable {
  output = ''

  async start(command = ['node', join(INSTALL_DIR, 'ops/nose.mjs'), 'up'], cwd = INSTALL_DIR) {
    this.output = ''
    this.process = Bun.spawn(command, { cwd, env: this.env, stdio: ['ignore', 'pipe', 'pipe'] })
    process.on('exit', () => this.process.kill())
    const read = (stream) => eachLine(stream, (line) => (this.output += `${line}\n`))
    this.outputEnded = Promise.all([read(this.process.stdout), read(this.process.stderr)])
    await until(() => this.output.includes('READY.') || this.process.exitCode !== null, 120_000)
    if (this.process.exitCode !== null) throw new Error(`The fleet did not start:\n${this.output}`)
    if (this.env.NOSE_PASSWORD) await this.logIn()
    return this
  }

  nose(args, options = {}) {
    return nose(args, { env: this.env, ...options })
  }

  state(...parts) {
    return join(this.env.NOSE_STATE, ...parts)
  }

  log() {
    return readFileSync(this.state('fleet.log'), 'utf8')
  }

  async launcher(path) {
    return (
      await fetch(`http://launcher${path}`, { unix: this.state('run/health/launcher.sock'), method: 'POST' })
    ).json()
  }

  async pidOf(service) {
    return (await this.launcher('/status')).services.find(({ name }) => name === service).pid
  }

  restart(service) {
    return this.launcher(`/restart/${service}`)
  }

  /** Kills a service, and waits until the launcher has started another. */
  async kill(service, signal = 'SIGKILL') {
    const pid = await this.pidOf(service)
    process.kill(pid, signal)
    await until(async () => ![pid, null].includes(await this.pidOf(service)))
    await this.healthy()
  }

  async stop() {
    this.closeClients()
    this.process?.kill()
    return this.process?.exited
  }
}

export const startFleet = (env = {}, ...flags) =>
  new Fleet(fleetSettings(env)).start(['node', join(INSTALL_DIR, 'ops/nose.mjs'), 'up', ...flags])

/** One fleet for a whole test file, with a client to type into. */
export function useFleet(env = {}, ...flags) {
  const fleet = new Fleet(fleetSettings(env))
  beforeAll(async () => {
    await fleet.start(['node', join(INSTALL_DIR, 'ops/nose.mjs'), 'up', ...flags])
    if (fleet.token) fleet.tab = await fleet.client()
  })
  afterAll(() => fleet.stop())
  return fleet
}

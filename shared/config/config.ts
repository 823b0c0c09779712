// The settings, from the environment. This loads in every process, so it imports no library.

import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import { Problem } from '../base/problem'

export type Config = {
  dir: string
  state: string
  host: string
  httpPort: number
  httpsPort: number
  password?: string
  relay?: SshAddress
  /** The no-account service that shares go through when there is no relay. */
  shareService: SshAddress
  /** The addresses and ranges of proxies whose word on the visitor is taken. */
  trustedProxies?: string[]
  /** A folder of the owner's certificates and keys. */
  certificates?: string
  noDns: boolean
  /** Under Compose each app has a user ID of its own. */
  inContainer: boolean
}

type Environment = Record<string, string | undefined>

export const INSTALL_DIR = resolve(import.meta.dir, '../..')

const bad = (name: string, value: string, expected: string): Problem =>
  new Problem(`${name} is "${value}", but it must be ${expected}`)

function port(env: Environment, name: string, fallback: number): number {
  const text = env[name]
  if (!text) return fallback
  if (!/^\d+$/.test(text) || Number(text) < 1 || Number(text) > 65535)
    throw bad(name, text, 'a port from 1 to 65535')
  return Number(text)
}

export const isHostName = (name: string): boolean =>
  name.length <= 180 &&
  /^(?:[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?\.)*[a-z](?:[a-z0-9-]{0,61}[a-z0-9])?$/.test(name)

/** `folder` is where a relay keeps its sockets, if that is not the usual place. */
export type SshAddress = { user: string; host: string; port: number; folder?: string }

/** Parses ssh://user@host:port. It refuses a user or host that ssh could read as an option. */
export function readSshAddress(text: string, name: string): SshAddress {
  const [, user, host, port = '22', path] =
    /^(?:ssh:\/\/)?(\w[\w.-]*)@(\w[\w.-]*|\[[\da-f:]+\])(?::(\d{1,5}))?((?:\/[\w.-]+)*)\/?$/i.exec(text) ?? []
  if (!user || !host || Number(port) < 1 || Number(port) > 65535)
    throw bad(name, text, 'like ssh://user@host:port')
  return {
    user,
    host: host.replace(/^\[|\]$/g, '').toLowerCase(),
    port: Number(port),
    folder: path || undefined,
  }
}

function readRanges(text: string, name: string): string[] {
  const { isIP } = require('node:net') as typeof import('node:net')
  const ranges = text.split(/[\s,]+/).filter(Boolean)
  for (const range of ranges) {
    const [, address = '', bits = '0'] = /^([\da-f.:]+)(?:\/(0|[1-9]\d*))?$/i.exec(range) ?? []
    if (!isIP(address) || Number(bits) > (isIP(address) === 4 ? 32 : 128))
      throw bad(name, text, 'a list of addresses or ranges, such as 127.0.0.1,172.16.0.0/12')
  }
  return ranges
}

function folder(path: string): string {
  return resolve(path.replace(/^~(?=\/|$)/, homedir()))
}

function defaultState(env: Environment): string {
  if (process.platform === 'darwin') return '~/Library/Application Support/nose-pluto'
  return join(env.XDG_STATE_HOME || '~/.local/state', 'nose-pluto')
}

export function readConfig(env: Environment = process.env): Config {
  const host = (env.NOSE_HOST || 'nose-pluto.local').toLowerCase()
  if (!isHostName(host))
    throw bad('NOSE_HOST', host, 'a host name such as nose-pluto.local, with no scheme or port')
  const httpPort = port(env, 'NOSE_HTTP_PORT', 8064)
  const httpsPort = port(env, 'NOSE_HTTPS_PORT', 8443)
  if (httpPort === httpsPort) throw bad('NOSE_HTTPS_PORT', String(httpsPort), 'different from NOSE_HTTP_PORT')
  return {
    dir: folder(env.NOSE_DIR || '~/nose'),
    state: folder(env.NOSE_STATE || defaultState(env)),
    host,
    httpPort,
    httpsPort,
    password: env.NOSE_PASSWORD || undefined,
    relay: env.NOSE_RELAY ? readSshAddress(env.NOSE_RELAY, 'NOSE_RELAY') : undefined,
    shareService: readSshAddress(env.NOSE_SHARE_SERVICE || 'ssh://nokey@localhost.run', 'NOSE_SHARE_SERVICE'),
    trustedProxies: env.NOSE_TRUSTED_PROXIES
      ? readRanges(env.NOSE_TRUSTED_PROXIES, 'NOSE_TRUSTED_PROXIES')
      : undefined,
    // Compose mounts the host's folder at a fixed place.
    certificates: env.NOSE_CERTIFICATES
      ? folder(env.NOSE_IN_CONTAINER ? '/state/webapps/certificates' : env.NOSE_CERTIFICATES)
      : undefined,
    noDns: Boolean(env.NO_DNS),
    inContainer: Boolean(env.NOSE_IN_CONTAINER),
  }
}

let cached: Config | undefined

export function config(): Config {
  cached ??= readConfig()
  return cached
}

/** The terminal's own address, for when no browser has said how it was reached. */
export function terminalUrl({ host, httpsPort }: Config = config()): string {
  return new URL(`https://${host}:${httpsPort}`).origin
}

import { Problem } from '../base/problem'

export const DEFAULT_PROJECT = 'root'

/** A project's name is its subdomain, so it must be a DNS label. */
export const isProjectName = (name: string): boolean => /^[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?$/.test(name)

/** Empty if the text has no letter or digit. */
export const nearestProjectName = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 63)
    .replace(/^-|-$/g, '')

export function checkProjectName(name: string): string {
  if (isProjectName(name)) return name
  const repaired = nearestProjectName(name)
  throw new Problem(
    `"${name}" cannot be a project's name: it becomes a subdomain, so use up to 63 lowercase letters, digits and inner hyphens`,
    repaired ? `Try ${repaired}.` : undefined,
  )
}

export const isAddress = (host: string): boolean => /^(?:\d{1,3}(?:\.\d{1,3}){3}|\[[\da-f:.]+\])$/.test(host)
export const isLoopback = (host: string): boolean => ['localhost', '127.0.0.1', '[::1]'].includes(host)

export const isLanName = (host: string): boolean => /\.local(?:host)?$/.test(host)

/** `app-nose-pluto.local`, for Windows and Linux, which resolve only two labels under `.local`. */
export function flatName(app: string, host: string): string | undefined {
  const name = `${app}-${host}`
  return host.endsWith('.local') && name.indexOf('.') <= 63 ? name : undefined
}

/** The app that a host name asks for, whether or not it exists. */
export function appOfHost(hostname: string, host: string): string | undefined {
  const suffix = [`.${host}`, '.localhost', `-${host}`].find((end) => hostname.endsWith(end))
  const app = suffix && hostname.slice(0, -suffix.length)
  return app && isProjectName(app) ? app : undefined
}

/** What tells devices apart in the names that they resolve. Safari is one of Apple's too. */
export const DEVICES = ['safari', 'apple', 'other'] as const
export type Device = (typeof DEVICES)[number]

export function deviceOf(userAgent = ''): Device {
  if (!/Macintosh|iPhone|iPad/.test(userAgent)) return 'other'
  return /Chrome\/|Firefox\//.test(userAgent) ? 'apple' : 'safari'
}

/**
 * An app's address, with the scheme and port by which the terminal was reached, and a name that the device
 * resolves. Apple's keep the subdomain, since Safari gives a frame from another site no cookies.
 */
export function appUrl(app: string, terminal: string, host: string, device: Device = 'other'): string {
  const url = new URL(terminal)
  url.hostname = isLoopback(url.hostname)
    ? `${app}.localhost`
    : (device === 'other' && flatName(app, host)) || `${app}.${host}`
  return url.origin
}

/** What to do if this device may not find an address that `appUrl` gave. */
export function adviceOnUrl(url: string, device: Device = 'other'): string | undefined {
  const { hostname } = new URL(url)
  if (device === 'safari' && hostname.endsWith('.localhost'))
    return `If Safari cannot find it, use Chrome or Firefox, or add this line to /etc/hosts: 127.0.0.1 ${hostname}`
  if (device === 'other' && /\..*\.local$/.test(hostname))
    return 'Linux and Windows cannot find so long a name. Give it another with: domain add NAME.local'
  return undefined
}

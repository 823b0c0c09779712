import { Problem } from '../base/problem'

export const DEFAULT_PROJECT = 'root'

/** A project's name is its subdomain, so it must be a DNS label. */
export const isProjectName = (name: string): boolean => /^[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?$/.test(name)

export function checkProjectName(name: string): string {
  if (isProjectName(name)) return name
  const repaired = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 63)
    .replace(/^-|-$/g, '')
  throw new Problem(
    `"${name}" cannot be a project's name: it becomes a subdomain, so use up to 63 lowercase letters, digits and inner hyphens`,
    repaired ? `Try ${repaired}.` : undefined,
  )
}

export const isAddress = (host: string): boolean => /^(?:\d{1,3}(?:\.\d{1,3}){3}|\[[\da-f:.]+\])$/.test(host)
export const isLoopback = (host: string): boolean => ['localhost', '127.0.0.1', '[::1]'].includes(host)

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

/** An app's address, on the same name, scheme and port by which the terminal was reached. */
export function appUrl(app: string, terminal: string, host: string): string {
  const url = new URL(terminal)
  url.hostname = `${app}.${isLoopback(url.hostname) ? 'localhost' : host}`
  return url.origin
}

// The names that `domain add` gives to apps. They are in each project's state, and so follow a rename.

import { StoredFile } from '../base/files'
import { Problem } from '../base/problem'
import { config, isHostName } from '../config/config'
import { appOfHost } from '../config/names'
import { projectState } from '../config/paths'
import { listProjects } from './projects'

/** From each name to its app. */
export type Domains = Record<string, string>

/** Each name of a shared app is an ssh process. */
export const MAX_DOMAINS = 64
/** On a relay the name is a socket's, whose whole path must fit in about 100 bytes. */
const MAX_DOMAIN_LENGTH = 80

/** `added` has the time at which each name was added. */
export const domainsFile = (project: string): StoredFile<{ added: Record<string, string> }> =>
  new StoredFile(projectState(project, 'domains.json'), 0o640)

/** A removed project can come back after its name was given to another, which then keeps it. */
export async function readDomains(onError: (error: unknown) => void): Promise<Domains> {
  const found: { name: string; app: string; time: string }[] = []
  for (const app of listProjects()) {
    const stored = await domainsFile(app).read().catch(onError)
    for (const [name, time] of Object.entries(stored?.added ?? {}))
      if (isHostName(name)) found.push({ name, app, time })
  }
  found.sort((a, b) => Date.parse(a.time) - Date.parse(b.time))
  return Object.fromEntries(found.map(({ name, app }) => [name, app]))
}

/** The name as a browser sends it: in lower case, and with other alphabets as Punycode. */
export function spellDomain(typed: string): string {
  const bare = typed.replace(/^https?:\/\//i, '').replace(/\.?\/?$/, '')
  const name = /[/:@?#\\\s]/.test(bare) ? undefined : URL.parse(`http://${bare}`)?.hostname
  if (name?.includes('.') && isHostName(name)) return name
  throw new Problem(
    `"${typed}" is not a domain name`,
    'Give one such as example.org or recipes.local, with no port, path or wildcard.',
  )
}

export function checkDomain(name: string): void {
  const { host } = config()
  if (name === host) throw new Problem(`${name} is already the name of the terminal`)
  const app = appOfHost(name, host)
  if (app && listProjects().includes(app))
    throw new Problem(`${name} is already the name of a project called ${app}`)
  if (app)
    throw new Problem(
      `${name} is kept for a project called ${app}`,
      `There is none yet. A project that you name ${app} answers there by itself.`,
    )
  if (name.length > MAX_DOMAIN_LENGTH) throw new Problem(`A domain can have ${MAX_DOMAIN_LENGTH} characters`)
  if (/\..*\.local$/.test(name))
    throw new Problem(
      'Linux and Windows resolve only two labels under .local',
      `Try ${name.replace(/\.(?!local$)/g, '-')}.`,
    )
}

/** Whether the internet's DNS could lead this name to a relay. */
export const canBePublic = (name: string): boolean =>
  !/\.(?:local|localhost|lan|home|internal|home\.arpa|ts\.net)$/.test(name)

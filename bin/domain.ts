// Give an app another name, such as recipes.local or example.org.
// It works on the LAN, behind a proxy, and through your own relay while the app is shared.
// Usage: domain add|list|rm [name] [app]

import { Problem } from '@/problem'
import type { Project, Row, ShapeDetails } from '@/shared/types'
import { lanNetworks } from '../shared/base/lan'
import { withLock } from '../shared/base/lock'
import { didYouMean } from '../shared/base/nearest'
import { config } from '../shared/config/config'
import { statePath } from '../shared/config/paths'
import {
  canBePublic,
  checkDomain,
  type Domains,
  domainsFile,
  MAX_DOMAINS,
  readDomains,
  spellDomain,
} from '../shared/projects/domains'
import { claimState } from '../shared/projects/project-state'
import { checkProject, listProjects } from '../shared/projects/projects'
import type { ShareStatus } from '../shared/protocol/messages'
import { currentProject } from './lib/current-project'
import { askService } from './lib/fleet'

export const shape: ShapeDetails = {
  examples: ['mkproject soups; domain add soups.local; domain list; domain rm soups.local'],
}

const urlAt = (name: string): string => new URL(`https://${name}:${config().httpsPort}`).origin

function allDomains(): Promise<Domains> {
  for (const project of listProjects()) claimState(project)
  return readDomains((error) => {
    throw error
  })
}

function howToReach(name: string, app: string): string {
  const { noDns, inContainer } = config()
  if (name.endsWith('.local'))
    return noDns
      ? 'But mDNS is off here, so no device will find it. It is on under Compose and bun prod.'
      : ''
  const address = (!inContainer && lanNetworks()[0]?.address) || 'this computer'
  const how =
    noDns && !inContainer ? ', and start with bun prod or prod-nodns: npm start is closed to it' : ''
  const lan = `For the LAN, point the name at ${address} in your DNS${how}.`
  return canBePublic(name) ? `${lan} For the internet, point it at your relay, and type: share ${app}` : lan
}

async function add(name: string, app: string): Promise<string> {
  checkDomain(name)
  const domains = await allDomains()
  if (domains[name] && domains[name] !== app)
    throw new Problem(`${name} leads to ${domains[name]}`, `First type: domain rm ${name}`)
  if (!domains[name] && Object.keys(domains).length >= MAX_DOMAINS)
    throw new Problem(`There can be ${MAX_DOMAINS} domains`)
  const added = (await domainsFile(app).read())?.added
  await domainsFile(app).write({ added: { ...added, [name]: new Date().toISOString() } })
  return `${app} also answers at ${urlAt(name)}\n${howToReach(name, app)}`.trim()
}

async function remove(name: string): Promise<string> {
  const domains = await allDomains()
  if (!domains[name])
    throw new Problem(`No app has the domain ${name}`, didYouMean(name, Object.keys(domains)))
  for (const project of listProjects()) {
    const { [name]: time, ...added } = (await domainsFile(project).read())?.added ?? {}
    if (time) await domainsFile(project).write({ added })
  }
  return `${name} no longer leads to ${domains[name]}`
}

async function list(): Promise<Row[]> {
  const [domains, relayed, rivals] = await Promise.all([
    allDomains(),
    askService<Record<string, ShareStatus>>('tunnel', 'domains').catch(() => undefined),
    config().noDns ? undefined : askService<Record<string, string>>('mdns', 'rivals').catch(() => undefined),
  ])
  const names = Object.keys(domains).sort()
  const hasRivals = names.some((name) => rivals?.[name])
  return names.map((name) => ({
    name,
    app: domains[name]!,
    url: urlAt(name),
    relay: relayed?.[name]?.status ?? null,
    ...(hasRivals && { note: rivals?.[name] ? `another machine has this name, at ${rivals[name]}` : null }),
  }))
}

export default async function (
  action: 'add' | 'list' | 'rm' = 'list',
  name?: string,
  app?: Project,
): Promise<string | Row[]> {
  if (action === 'list') return list()
  if (!name) throw new Problem(`domain ${action} needs a name, such as example.org`)
  const domain = spellDomain(name)
  const done = await withLock(statePath('shrimp', 'domains.lock'), () =>
    action === 'add' ? add(domain, checkProject(app ?? currentProject())) : remove(domain),
  )
  await askService('webapps', 'domains').catch(() => {})
  return done
}

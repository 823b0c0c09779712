// What answers at a project's address: a server, a site, both, or nothing.

import { projectDir } from '../config/paths'
import { gamesSiteOf } from './games'
import { listProjects } from './projects'
import { type Site, siteOf } from './sites'
import { indexIn, type Start, startIn } from './start'
import { isWaiting } from './waiting'

export type Webapp = { start?: Start; site?: Site }

/** As it would be if the project were not waiting for the owner's word. */
export function webappIn(project: string): Webapp {
  const [start, site] = [startIn(projectDir(project)), siteOf(project)]
  if (!start) return { start, site: site ?? gamesSiteOf(project) }
  // A server decides for itself which of its other files to show.
  return { start, site: site?.kind === 'pub' ? site : undefined }
}

export function webappOf(project: string): Webapp {
  if (!isWaiting(project)) return webappIn(project)
  const site = siteOf(project)
  return { start: indexIn(projectDir(project)), site: site?.kind === 'pub' ? site : undefined }
}

export function isApp(project: string): boolean {
  const { start, site } = webappOf(project)
  return Boolean(start ?? site)
}

export const listApps = (): string[] => listProjects().filter(isApp)

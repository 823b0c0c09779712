// What a site answers to a path: a forced rule, else a file, else any other rule, else its fallback.

import type { Site } from '../../../shared/projects/sites'
import { decodePath, type Found } from './files'
import type { Address } from './patterns'
import { follow, isRedirecting } from './redirects'
import type { Rules } from './rules'
import { typeOf } from './send'

export type Route =
  | { location: string; status: number }
  /** With no file, a page of our own gives the status. `isOwn` says that the path names this very file. */
  | { found?: Found; status: number; isOwn?: boolean; part?: string }

export type Visit = {
  site: Site
  rules: Rules
  url: URL
  address: Address
  /** Whether a browser is going to this address, and not loading a part of a page. */
  wantsPage: boolean
  find(pathname: string): Found | undefined
}

export const SOURCE = /\.(?:m?ts|[jt]sx)$/

const moved = (path: string, { search }: URL): Route => ({
  location: path.replace(/^\/+/, '/') + search,
  status: 301,
})

function fileRoute({ site, url, find }: Visit): Route | undefined {
  const found = find(url.pathname)
  if (found?.ending.startsWith('/')) return moved(`${url.pathname}/`, url)
  if (found) return { found, status: 200, isOwn: true }
  // A bundle's map and pictures are under its own path, where no real file can be.
  const [, entry, part] = /^(.+\.(?:m?ts|[jt]sx))\/([^/]+)$/.exec(url.pathname) ?? []
  const source = entry && site.kind !== 'built' && find(entry)
  return source && !source.ending ? { found: source, status: 200, part: decodePath(part!) } : undefined
}

/** `/about/` for about.html. A browser is sent to `/about`, since the page's relative links start from there. */
function slashRoute({ url, find, wantsPage }: Visit): Route | undefined {
  const bare = url.pathname.replace(/(?<=[^/])\/$/, '')
  const found = bare === url.pathname ? undefined : find(bare)
  if (!found?.ending) return undefined
  return wantsPage ? moved(bare, url) : { found, status: 200 }
}

/** The first rule that matches, of those that `counts` allows. */
export function ruleRoute(
  visit: Visit,
  counts: (rule: Rules['redirects'][number]) => boolean,
): Route | undefined {
  for (const rule of visit.rules.redirects) {
    const target = counts(rule) ? follow(rule, visit.address, visit.url) : undefined
    if (target === undefined) continue
    if (isRedirecting(rule.status)) return { location: target, status: rule.status }
    const found = visit.find(target.replace(/[?#].*/, ''))
    return found || rule.status !== 200 ? { found, status: rule.status } : { status: 404 }
  }
  return undefined
}

export function routeOf(visit: Visit, hasServer: boolean): Route | undefined {
  const { rules, address } = visit
  const file = fileRoute(visit) ?? (hasServer ? undefined : slashRoute(visit))
  if ((file || !hasServer) && rules.closed.some((path) => path.match(address, { anyScheme: true })))
    return { status: 403 }
  if (file) return ruleRoute(visit, ({ isForced }) => isForced) ?? file
  // `/* /index.html 200` would hide all of an app's routes, so it waits for the app's 404.
  return ruleRoute(
    visit,
    ({ from, status, isForced }) => !hasServer || isForced || !from.isCatchAll || isRedirecting(status),
  )
}

/** The nearest 404 page. A built site that has none is taken for an app with routes in the browser. */
export function fallbackRoute({ site, url, find, wantsPage }: Visit): Route {
  // Deeper than any site, and a bound on the work for one request.
  const folders = url.pathname.split('/').slice(0, -1).slice(0, 16)
  for (; folders.length > 0; folders.pop()) {
    const found = find(`${folders.join('/')}/404`)
    if (found && (folders.length === 1 || found.ending.startsWith('.'))) return { found, status: 404 }
  }
  // A script or a picture that is missing must not arrive as a page.
  const isAsset = !wantsPage && !/^text\/html|octet-stream/.test(typeOf(`/${url.pathname.slice(-20)}`))
  const found = site.kind === 'built' && !isAsset ? find('/') : undefined
  return { found, status: found ? 200 : 404 }
}

// A project's static files, served without waking its app.

import { stampOf } from '../../../shared/base/files'
import { projectDir } from '../../../shared/config/paths'
import { isHashed } from '../../../shared/projects/hashed-names'
import type { Site } from '../../../shared/projects/sites'
import type { AppLog } from '../log'
import { failedPage, notFoundPage, page } from '../pages'
import { bundleOf } from './bundles'
import { decodePath, type Found, findFile } from './files'
import { applyHeaders } from './headers'
import { referencedFiles } from './page'
import { addressOf } from './patterns'
import { fallbackRoute, type Route, routeOf, ruleRoute, SOURCE, type Visit } from './route'
import { rulesOf } from './rules'
import { isLoadedAsScript, isVideo } from './scripts'
import { contentOf, send } from './send'

export type StaticApp = { name: string; site: Site; log: AppLog; hasServer: boolean }
export type Asked = {
  method: string
  url: URL
  header(name: string): string | undefined
  /** For a visitor who may see only some of the site, by a file's path in it. */
  mayShow?(path: string): boolean
}
type Serve = (request: Request) => Promise<Response>

const isRead = (method: string): boolean => method === 'GET' || method === 'HEAD'

function visitOf(site: Site, { url, header, mayShow }: Asked, log?: AppLog): Visit {
  return {
    site,
    url,
    rules: rulesOf(site, (text) => log?.write('error', text)),
    address: addressOf(url.pathname, header('x-forwarded-proto') ?? 'http', header('host') ?? ''),
    wantsPage: header('accept')?.includes('text/html') ?? false,
    find(pathname) {
      const found = findFile(site, pathname)
      return !mayShow || (found && mayShow(decodePath(pathname)?.normalize() ?? '')) ? found : undefined
    },
  }
}

/** Build tools copy public/ and static/ as they are, so those files keep their names when they change. */
function isImmutable({ kind, project }: Site, { name }: Found): boolean {
  if (kind !== 'built' || !isHashed(name, true)) return isHashed(name, false)
  return !['public', 'static'].some((folder) => stampOf(`${projectDir(project)}/${folder}${name}`))
}

/** A path that the rules close is closed under each name that its file has, and to rewrites. */
function isClosed({ rules, address }: Visit, { name }: Found): boolean {
  const file = name.replace(/\.(?:gz|br)$/, '')
  const bare = file.replace(/\.(?:html|md)$/, '')
  return [name, file, bare, bare.replace(/index$/, '')].some((path) => {
    const other = addressOf(path.split('/').map(encodeURIComponent).join('/'), address.scheme, address.host)
    return rules.closed.some((pattern) => pattern.match(other, { anyScheme: true }))
  })
}

async function respond(visit: Visit, route: Route, request: Request, log?: AppLog): Promise<Response> {
  const { site, rules, address } = visit
  const { status } = route
  if ('location' in route)
    return new Response(null, { status, headers: { location: route.location, 'cache-control': 'no-cache' } })
  const { found, isOwn, part } = route
  if (found && rules.closed.length > 0 && isClosed(visit, found))
    return respond(visit, { status: 403 }, request)
  if (!found && status === 404) return notFoundPage()
  if (!found) return page(status, 'This page is not available', `The site's rules answer ${status} here.`)

  const adjust = (headers: Headers): void => applyHeaders(rules.headers, address, headers)
  const content = await contentOf(site, found, request)
  if (SOURCE.test(found.name) && !found.encoding) {
    if (await isVideo(site, found)) content.type = 'video/mp2t'
    else if (log && site.kind !== 'built' && (part || (await isLoadedAsScript(site, found, request)))) {
      const bundle = await bundleOf(site, found, log)
      if (!bundle) return failedPage(500)
      const made = bundle.get(part ?? '')
      return made ? send(made, request, { status, adjust }) : notFoundPage()
    }
    if (part) return notFoundPage()
  }
  return send(content, request, { status, adjust, isImmutable: isOwn && isImmutable(site, found) })
}

const isMissing = (route: Route): boolean => route.status === 404 && !('found' in route && route.found)

async function serveAlone(visit: Visit, request: Request, log: AppLog): Promise<Response> {
  if (visit.site.kind === 'page') {
    const referenced = await referencedFiles(visit.site, log)
    if (!referenced) return failedPage(500)
    const { find } = visit
    visit.find = (pathname) => {
      const found = find(pathname)
      return found && referenced.has(found.path) ? found : undefined
    }
  }
  const route = routeOf(visit, false)
  if (route && !isMissing(route)) return respond(visit, route, request, log)
  const fallback = fallbackRoute(visit)
  // A rule that ends in a 404 is not made good by the front page.
  return respond(visit, route && fallback.status === 200 ? route : fallback, request, log)
}

/** What answers this request, or nothing if it is for the app's server. It runs before every request. */
export function findStatic({ site, log, hasServer }: StaticApp, asked: Asked): Serve | undefined {
  if (hasServer && (site.kind !== 'pub' || /websocket/i.test(asked.header('upgrade') ?? ''))) return undefined
  const visit = visitOf(site, asked, log)
  if (isRead(asked.method) && !hasServer) return (request) => serveAlone(visit, request, log)

  // Only these two statuses make a browser send the same method again.
  const route = isRead(asked.method)
    ? routeOf(visit, true)
    : ruleRoute(visit, ({ status }) => status === 307 || status === 308)
  if (route) return (request) => respond(visit, isMissing(route) ? fallbackRoute(visit) : route, request, log)
  if (hasServer) return undefined
  return async () => new Response('Method not allowed', { status: 405, headers: { allow: 'GET, HEAD' } })
}

/** What takes the place of an app's bare 404, if anything may: a rule for `/*`, or else pub/404.html. */
export function notFoundFile(site: Site): Serve | undefined {
  if (site.kind !== 'pub') return undefined
  const hasRule = rulesOf(site, () => {}).redirects.some(({ from }) => from.isCatchAll)
  if (!hasRule && !findFile(site, '/404')) return undefined
  return async (request) => {
    const { method, url, headers } = request
    const visit = visitOf(site, {
      method,
      url: new URL(url),
      header: (name) => headers.get(name) ?? undefined,
    })
    const ruled = isRead(method) ? routeOf(visit, false) : undefined
    const route = ruled && !isMissing(ruled) ? ruled : fallbackRoute(visit)
    return isMissing(route) ? new Response('404 Not Found', { status: 404 }) : respond(visit, route, request)
  }
}

// Serves a project's games at its address. No path here names a file on disk: a visitor gets our own pages
// and the games' bundles, and nothing else.

import { type GameFile, gamesIn } from '../../../shared/projects/games'
import type { Site } from '../../../shared/projects/sites'
import type { AppLog } from '../log'
import { failedPage, notFoundPage } from '../pages'
import { bundleOf } from '../static/bundles'
import { Cache } from '../static/cache'
import { decodePath } from '../static/files'
import { type Content, send } from '../static/send'
import { inWorker } from '../static/worker'
import { FILE_LIST, GAME_HEADER } from './marks'
import { addressOf, gamePage, iconOf, manifestOf, menuPage } from './pages'

/** `isGated` says that the visitor had to log in, or give a password. */
export type GameVisit = { site: Site; log: AppLog; path: string; isGated: boolean }

/** `broken` is something that could not be bundled, and the log says why. */
type Found = Content | 'broken' | undefined

const HTML = 'text/html;charset=utf-8'
const SCRIPT = 'text/javascript;charset=utf-8'

const scripts = new Cache<Record<string, string>>()
const icons = new Cache<Uint8Array>()

function content(type: string, body: string | Uint8Array | undefined): Found {
  if (body === undefined) return 'broken'
  return { type, body: new Blob([body as BlobPart]), version: Bun.hash(body).toString(36), isFile: false }
}

const partsOf = ({ site, log }: GameVisit, { name, file }: GameFile): ReturnType<typeof bundleOf> =>
  bundleOf(site, { name: file }, log, addressOf(name))

async function filesOf(visit: GameVisit, games: GameFile[]): Promise<string[]> {
  const paths = ['/', '/player.js', '/manifest.webmanifest', '/icon.png']
  for (const game of games) {
    const parts = new Set(['', 'game.js', ...((await partsOf(visit, game))?.keys() ?? [])])
    paths.push(...[...parts].map((part) => `${addressOf(game.name)}/${part}`))
  }
  return paths
}

async function find(visit: GameVisit): Promise<Found> {
  const { site, log, path, isGated } = visit
  const games = gamesIn(site.project)
  const offline = isGated ? undefined : '/offline.js'
  const report = (fault: string): void => log.write('error', `${path} cannot be made: ${fault}`)
  switch (path) {
    case '/':
    case '/index.html': {
      const names = games.map(({ name }) => name)
      return content(
        HTML,
        names.length === 1 ? gamePage(names[0]!, { offline }) : menuPage(site.project, names, offline),
      )
    }
    case '/player.js':
    case '/offline.js': {
      const made = await scripts.get(
        '',
        async () => ({ value: await inWorker('gamePage', { site }), inputs: {}, bytes: 0 }),
        report,
      )
      return content(SCRIPT, made?.[path])
    }
    case '/icon.png':
      return content(
        'image/png',
        await icons.get(
          site.project,
          async () => ({ value: iconOf(site.project), inputs: {}, bytes: 0 }),
          report,
        ),
      )
    case '/manifest.webmanifest':
      return content('application/manifest+json', JSON.stringify(manifestOf(site.project)))
    case FILE_LIST:
      return content('application/json', JSON.stringify(await filesOf(visit, games)))
  }
  const [, name, part] = /^\/([^/]+)(?:\/([^/]*))?$/.exec(decodePath(path) ?? '') ?? []
  const game = games.find((each) => each.name === name)
  if (!game) return undefined
  if (!part) return content(HTML, gamePage(game.name, { offline, menu: games.length > 1 ? '/' : undefined }))
  const parts = await partsOf(visit, game)
  return parts ? parts.get(part === 'game.js' ? '' : part) : 'broken'
}

export async function serveGames(visit: GameVisit, request: Request): Promise<Response> {
  if (request.method !== 'GET' && request.method !== 'HEAD')
    return new Response('Method not allowed', { status: 405, headers: { allow: 'GET, HEAD' } })
  const found = await find(visit)
  const response = !found
    ? notFoundPage()
    : found === 'broken'
      ? failedPage(500)
      : await send(found, request, {})
  response.headers.set(GAME_HEADER, '1')
  return response
}

// A service worker that keeps a copy of the games, for when the Pi cannot be reached. The Pi is always asked
// first, so a save shows at once, and so does `private`.

import { FILE_LIST, GAME_HEADER } from '../marks'

type Extendable = Event & { waitUntil(work: Promise<unknown>): void }
type FetchEvent = Extendable & { request: Request; respondWith(response: Promise<Response>): void }
const worker = globalThis as unknown as {
  registration: ServiceWorkerRegistration
  skipWaiting(): void
  addEventListener<E extends Extendable>(type: string, listener: (event: E) => unknown): void
}

const CACHE = 'nose games 1'
/** How long to wait for the Pi when there is a copy. */
const PATIENCE_MS = 4000

let isRetired = false

const isOurs = ({ headers }: Response): boolean => headers.has(GAME_HEADER)

/** The Pi answers, and either a gate stands before the games, or something else lives here now. */
function endsTheCopy(request: Request, response: Response): boolean {
  const { status, type, headers, ok } = response
  if (status === 401 || status === 403 || /\bprivate\b/.test(headers.get('cache-control') ?? '')) return true
  return request.mode === 'navigate' && !isOurs(response) && (ok || type === 'opaqueredirect')
}

async function fetchAndKeep(request: Request): Promise<Response> {
  const response = await fetch(request)
  const { pathname } = new URL(request.url)
  if (endsTheCopy(request, response)) {
    isRetired = true
    await Promise.all([caches.delete(CACHE), worker.registration.unregister()])
  } else if (isOurs(response) && response.status === 200 && !isRetired) {
    // A full disk must not stop the game.
    await (await caches.open(CACHE)).put(pathname, response.clone()).catch(() => {})
  }
  return response
}

async function answer(event: FetchEvent): Promise<Response> {
  const fresh = fetchAndKeep(event.request)
  event.waitUntil(fresh.catch(() => {}))
  const copy = await caches.match(new URL(event.request.url).pathname, { cacheName: CACHE, ignoreVary: true })
  if (!copy) return fresh
  const late = new Promise<undefined>((resume) => setTimeout(resume, PATIENCE_MS))
  const response = await Promise.race([fresh.catch(() => undefined), late])
  // An error that is not ours is a relay's, after the share has ended.
  return response && (isRetired || isOurs(response) || response.status < 400) ? response : copy
}

/** Fetches every game, and drops what is served no more. */
async function refresh(): Promise<void> {
  const list = await fetchAndKeep(new Request(FILE_LIST))
  if (!list.ok || !isOurs(list)) return
  const paths: string[] = await list.json()
  for (const path of paths) if (!isRetired) await fetchAndKeep(new Request(path))
  if (isRetired) return
  const cache = await caches.open(CACHE)
  const wanted = new Set(paths.map((path) => new URL(path, location.origin).href))
  for (const kept of await cache.keys()) if (!wanted.has(kept.url)) await cache.delete(kept)
}

worker.addEventListener('install', () => worker.skipWaiting())
worker.addEventListener('message', (event) => event.waitUntil(refresh().catch(() => {})))
worker.addEventListener<FetchEvent>('fetch', (event) => {
  const { method, url } = event.request
  if (!isRetired && method === 'GET' && new URL(url).origin === location.origin)
    event.respondWith(answer(event))
})

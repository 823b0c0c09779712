// Proxies the owner's file requests to the shrimp service, since the gateway has no access to the projects.

import { basename } from 'node:path'
import { type Context, Hono } from 'hono'
import { digest } from '../../shared/auth/login'
import { askFiles } from '../../shared/fleet/files-socket'
import { type Env, ownerOnly } from './guard'
import { signed } from './passes'

/**
 * A download is a plain link, which cannot carry the token. It carries a signed ticket instead, valid this
 * long.
 */
const TICKET_MS = 60_000

const ticketFor = (path: string, until: string): string => signed(`download ${until} ${path}`)

function attachment(name: string): string {
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (char) => `%${char.charCodeAt(0).toString(16)}`)
  return `attachment; filename*=UTF-8''${encoded}`
}

/** `name` is what a download is saved as. A folder's gains the extension of its archive. */
async function forward(c: Context<Env>, route: string, name?: string): Promise<Response> {
  const { method, body, signal, url } = c.req.raw
  const length = c.req.header('content-length')
  const headers = length ? { 'content-length': length } : undefined
  const response = await askFiles(route + new URL(url).search, { method, headers, body, signal }).catch(
    () => undefined,
  )
  if (!response) return c.json({ error: 'The shrimp service is not answering' }, 503)
  // A file may hold HTML, which must never become a page on this origin.
  response.headers.set('content-type', 'application/octet-stream')
  const extension = response.headers.get('x-archive-extension') ?? ''
  response.headers.set('content-disposition', name ? attachment(name + extension) : 'attachment')
  response.headers.set('cache-control', 'no-store')
  return response
}

export const fileRoutes = new Hono<Env>()
  .all('/files/:route', ownerOnly, (c) => forward(c, `/${encodeURIComponent(c.req.param('route'))}`))
  .post('/download', ownerOnly, (c) => {
    const [path, until] = [c.req.query('path') ?? '', String(Date.now() + TICKET_MS)]
    return c.json({
      url: `/api/download?${new URLSearchParams({ path, until, ticket: ticketFor(path, until) })}`,
    })
  })
  .get('/download', (c) => {
    const { path = '', until = '', ticket = '' } = c.req.query()
    const isGood =
      digest(ticket) === digest(ticketFor(path, until)) &&
      Number(until) > Date.now() &&
      c.req.queries('path')?.length === 1
    if (!isGood) return c.json({ error: 'This download link has expired' }, 401)
    return forward(c, '/file', basename(path))
  })

// Caddy asks here before it makes a certificate for a name.

import { isFolder } from '../../shared/base/files'
import { config } from '../../shared/config/config'
import { appOfHost, isAddress } from '../../shared/config/names'
import { projectDir } from '../../shared/config/paths'
import type { DomainIndex } from './domains'

/** A mistyped name needs one to show its 404 page, but a stranger must not fill the disk with them. */
const MAX_SPARE_CERTIFICATES = 100

export function certificateAnswers(domains: DomainIndex): (request: Request) => Promise<Response> {
  const spare = new Set<string>()
  async function isAllowed(name: string): Promise<boolean> {
    const app = appOfHost(name, config().host)
    if (app && isFolder(projectDir(app))) return true
    if (!app && (await domains.appAt(name))) return true
    if ((app || isAddress(name) || isAddress(`[${name}]`)) && spare.size < MAX_SPARE_CERTIFICATES)
      spare.add(name)
    return spare.has(name)
  }
  return async (request) =>
    new Response(null, {
      status: (await isAllowed(new URL(request.url).searchParams.get('domain') ?? '')) ? 200 : 404,
    })
}

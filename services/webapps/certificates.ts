// Caddy asks here before it makes a certificate for a name.

import { isFolder } from '../../shared/base/files'
import { config } from '../../shared/config/config'
import { appOfHost, isAddress } from '../../shared/config/names'
import { projectDir } from '../../shared/config/paths'

/** A mistyped name needs one to show its 404 page, but a stranger must not fill the disk with them. */
const MAX_SPARE_CERTIFICATES = 100

export function certificateAnswers(): (request: Request) => Response {
  const spare = new Set<string>()
  function isAllowed(name: string): boolean {
    const app = appOfHost(name, config().host)
    if (app && isFolder(projectDir(app))) return true
    if ((app || isAddress(name) || isAddress(`[${name}]`)) && spare.size < MAX_SPARE_CERTIFICATES)
      spare.add(name)
    return spare.has(name)
  }
  return (request) =>
    new Response(null, {
      status: isAllowed(new URL(request.url).searchParams.get('domain') ?? '') ? 200 : 404,
    })
}

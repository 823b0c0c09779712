// Redis writes the inbox to disk, so a request that holds a secret is posted without it.

import type { Request } from '../../shared/protocol/requests'

/** What the inbox, the log and the history get in place of the request's data, if they may not have that. */
export async function standInFor(request: Request): Promise<string | undefined> {
  if (request.type === 'save-file')
    return /(?:^|\/)\.env(?:\.[^/]*)?$|\.env$/.test(request.id) ? '' : undefined
  // The parser is loaded only for a line that needs it.
  if (request.type !== 'input' || !/secret|password=|@/.test(request.data)) return undefined
  const kept = (await import('../../grammar/secrets')).withoutSecrets(request.data)
  return kept === request.data ? undefined : kept
}

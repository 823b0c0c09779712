// A project as a git remote. The gateway has checked the password, and the name.

import { isFolder } from '../../../shared/base/files'
import { messageOf, type Problem } from '../../../shared/base/problem'
import { projectDir } from '../../../shared/config/paths'
import type { Context } from '../../../shared/fleet/service'
import { catchUp } from '../../../shared/projects/git/edits'
import { incomingFor, withRemote } from '../../../shared/projects/git/journal'
import { Repository } from '../../../shared/projects/git/repository'
import { checkProject } from '../../../shared/projects/projects'
import { Backend, storeBody } from './backend'
import { receive } from './receive'

/** Git shows a plain-text error to its user. */
function refusal(error: unknown, status: number): Response {
  const text = [messageOf(error), (error as Problem).hint].filter(Boolean).join('\n')
  return new Response(`${text}\n`, { status, headers: { 'content-type': 'text/plain; charset=utf-8' } })
}

/** `path` is what follows `NAME.git`. */
export function serveGit(
  { bus, log }: Context,
  request: Request,
  project: string,
  path: string,
): Promise<Response> {
  const { promise: response, resolve: respond } = Promise.withResolvers<Response>()
  const isPush = request.url.endsWith('git-receive-pack')
  const exists = (): boolean => isFolder(projectDir(project))

  async function pull(): Promise<void> {
    const repository = Repository.of(checkProject(project))
    if (request.method === 'GET')
      await withRemote(project, async () => catchUp(project, await repository.open()))
    await using body = await storeBody(request)
    const backend = new Backend(repository, path, request, body)
    respond(backend.response)
    await backend.end()
  }

  async function push(): Promise<void> {
    await using body = request.method === 'POST' ? await storeBody(request) : undefined
    await withRemote(project, async () => {
      const isNew = !exists()
      const repository = await (isNew ? incomingFor(project) : Repository.of(project)).open()
      const backend = new Backend(repository, path, request, body)
      respond(backend.response)
      const origin = request.headers.get('x-nose-origin') ?? ''
      await receive(backend, { project, repository, isNew, origin, bus, signal: request.signal }).finally(
        () => void backend.end(),
      )
      if (body && !isNew) await repository.git(['gc', '--auto', '--quiet'])
    })
  }

  ;(isPush ? push() : pull()).catch((error) => {
    respond(refusal(error, exists() || isPush ? 400 : 404))
    if (exists()) log.warn(`git, for ${project}: ${messageOf(error)}`)
  })
  return response
}

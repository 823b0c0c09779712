// Checks git's Basic credentials, and passes its requests on to the shrimp service, which has the projects.

import { type Context, Hono } from 'hono'
import type { Logger } from 'pino'
import { type Attempts, visitorAddress } from '../../shared/auth/attempts'
import { digest, isPassword, isToken, passwordStamp } from '../../shared/auth/login'
import { limitedToken } from '../../shared/auth/named-tokens'
import { messageOf, type Problem } from '../../shared/base/problem'
import { checkProjectName } from '../../shared/config/names'
import { askFiles } from '../../shared/fleet/files-socket'
import { type Env, isPlainHttp } from './guard'

/** Git sends the password with each request, and checking one is slow on purpose. A right one is known for this long. */
const KNOWN_MS = 60_000
const PASSED_ON = ['content-type', 'content-encoding', 'git-protocol']
const NO_LFS =
  'NOSE Pluto does not store Git LFS files. To deploy them as ordinary files, use git lfs untrack, then ' +
  'git add --renormalize . and commit. Then, or to go without them, push with --no-verify.'

function passwordIn(c: Context<Env>): string {
  const [, scheme = '', sent = ''] = /^(Basic|Bearer) (\S+)$/i.exec(c.req.header('authorization') ?? '') ?? []
  return /^basic$/i.test(scheme) ? String(Buffer.from(sent, 'base64')).replace(/^[^:]*:?/, '') : sent
}

/** Errors are plain text, which git shows to its user. */
export function gitRoutes(attempts: Attempts, log: Logger): Hono<Env> {
  const salt = crypto.randomUUID()
  let known: string | undefined

  async function isOwners(password: string): Promise<boolean> {
    const mark = digest(JSON.stringify([salt, passwordStamp(), password]))
    if (mark === known) return true
    if (!(await isPassword(password))) return false
    known = mark
    setTimeout(() => (known = undefined), KNOWN_MS)
    return true
  }

  async function refusal(c: Context<Env>, project: string): Promise<Response | undefined> {
    const challenge = { 'www-authenticate': 'Basic realm="NOSE Pluto", charset="UTF-8"' }
    const password = passwordIn(c)
    // Git always asks once with none.
    if (!password) return c.text('Give any user name, and your password or a token\n', 401, challenge)
    if (isToken(password)) return undefined
    const only = (await limitedToken(password))?.project
    if (only) return only === project ? undefined : c.text(`This token is only for ${only}\n`, 403)
    const address = visitorAddress(c.req.raw.headers)
    const outcome = await attempts.try(address, () => isOwners(password))
    if (outcome === true) return undefined
    if (outcome !== false)
      return c.text(`Too many attempts. Try again in ${outcome} seconds.\n`, 429, {
        'retry-after': String(outcome),
      })
    log.warn(`Wrong password for git from ${address}`)
    return c.text('Wrong password or token\n', 401, challenge)
  }

  async function forward(c: Context<Env>, path: string): Promise<Response> {
    if (isPlainHttp(c.var.origin)) return c.text('Git needs HTTPS. In the terminal, type: remote\n', 403)
    const project = c.req.param('name')!.replace(/\.git$/, '')
    const refused = (await refusal(c, project)) ?? badName(c, project)
    if (refused) return refused
    const { method, body, signal } = c.req.raw
    const headers = new Headers(
      PASSED_ON.flatMap((name): [string, string][] =>
        c.req.header(name) ? [[name, c.req.header(name)!]] : [],
      ),
    )
    headers.set('x-nose-origin', c.var.origin.origin)
    return askFiles(`/git/${project}/${path}`, { method, headers, body, signal }).catch(() =>
      c.text('The shrimp service is not answering\n', 503),
    )
  }

  return new Hono<Env>()
    .get('/:name/info/refs', (c) => {
      const service = c.req.query('service') === 'git-receive-pack' ? 'git-receive-pack' : 'git-upload-pack'
      return forward(c, `info/refs?service=${service}`)
    })
    .post('/:name/git-upload-pack', (c) => forward(c, 'git-upload-pack'))
    .post('/:name/git-receive-pack', (c) => forward(c, 'git-receive-pack'))
    .post('/:name/info/lfs/objects/batch', (c) =>
      c.body(JSON.stringify({ message: NO_LFS }), 400, { 'content-type': 'application/vnd.git-lfs+json' }),
    )
}

function badName(c: Context<Env>, project: string): Response | undefined {
  try {
    checkProjectName(project)
    return undefined
  } catch (error) {
    return c.text(`${messageOf(error)}\n${(error as Problem).hint ?? ''}\n`, 400)
  }
}

import { must } from '../support/checkout'
import { startFleet } from '../support/fleet'
import { appSaying, Laptop, remoteOf } from '../support/git'
import { scratch } from '../support/scratch'
import { inTurns, ms, report, same, timed } from './report'

// The peer: git's own http-backend on a bare repository, behind the same Caddy. It asks for a password as
// ours does, so that git makes the same requests. It is an app, since only those can be given a route.
const bareServer = (root) => `export const awake = true
export default async (request) => {
  if (!request.headers.has('authorization'))
    return new Response('', { status: 401, headers: { 'www-authenticate': 'Basic realm="bare"' } })
  const { pathname, search } = new URL(request.url)
  const env = {
    PATH: process.env.PATH, GIT_PROJECT_ROOT: ${JSON.stringify(root)}, GIT_HTTP_EXPORT_ALL: '1', REMOTE_USER: 'me',
    PATH_INFO: pathname, QUERY_STRING: search.slice(1), REQUEST_METHOD: request.method,
    CONTENT_TYPE: request.headers.get('content-type') ?? '', HTTP_GIT_PROTOCOL: request.headers.get('git-protocol') ?? '',
  }
  const child = Bun.spawn(['git', 'http-backend'], { env, stdin: Buffer.from(await request.bytes()) })
  const answer = Buffer.from(await child.stdout.bytes())
  const end = answer.indexOf('\\r\\n\\r\\n')
  const headers = String(answer.subarray(0, end)).split('\\r\\n').map((line) => line.split(/: (.*)/, 2))
  return new Response(answer.subarray(end + 4), { headers })
}`

/** People push seconds apart, so each push finds the work after the last one done. */
const PAUSE_MS = 700

export default async function () {
  const fleet = await startFleet()
  try {
    const root = scratch()
    await must(['git', 'init', '-q', '--bare', `${root}/bare.git`])
    fleet.write({ 'bare/index.ts': bareServer(root) })
    const bare = `http://me:any@bare.localhost:${fleet.env.NOSE_HTTP_PORT}/bare.git`
    for (const [kind, file] of [
      ['an app', appSaying],
      ['a static site', (text) => ({ 'pub/index.html': text })],
    ]) {
      const name = kind.split(' ').at(-1)
      const laptop = await Laptop.with(remoteOf(fleet, name), file('first'), name)
      await Promise.all([laptop.push(), laptop.must('push', bare, 'HEAD')])
      const [ours, theirs] = await inTurns(
        15,
        async (round) => {
          await laptop.commit(file(`round ${round}`))
          await Bun.sleep(PAUSE_MS)
          return timed(async () => {
            await laptop.push()
            same(await fleet.page(name), `round ${round}`)
          })
        },
        () => Bun.sleep(PAUSE_MS).then(() => timed(() => laptop.must('push', bare, 'HEAD'))),
      )
      report(
        `A push to ${kind}, live, over a bare push`,
        ours / theirs,
        '×',
        { atMost: 3 },
        `${ms(ours)}, bare ${ms(theirs)}`,
      )
    }
  } finally {
    await fleet.stop()
  }
}

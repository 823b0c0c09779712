// Chooses the Caddy to run. Debian and Ubuntu ship 2.6.2, which gives a response that broke a clean end,
// so a newer one is fetched from Debian's backports where that can be done.

import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { namesIn } from '../../shared/base/files'
import { Problem } from '../../shared/base/problem'
import { run } from '../../shared/base/run'
import { ensureTool, findProgram, ownAptState, step, toolsDir } from './tools'

export type Caddy = { path: string; version: string; isOld: boolean }

export const CADDY_TOOL = { program: 'caddy', debian: 'caddy', homebrew: 'caddy' }
/** Its Caddy needs nothing that Debian 12 lacks. */
const BACKPORTS = 'trixie-backports'
const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg'
/** After a fetch that failed, starts are not held up by another for this long. */
const RETRY_MS = 86_400_000

const fetchedPath = (): string => join(toolsDir(), 'caddy-backport')

export async function describeCaddy(path: string | null | undefined): Promise<Caddy | undefined> {
  if (!path || !existsSync(path)) return undefined
  const { output } = await run([path, 'version'])
  const version = /\d+\.\d+\.\d+/.exec(output)?.[0]
  return version ? { path, version, isOld: Bun.semver.order(version, '2.8.0') < 0 } : undefined
}

/** From the Debian mirror that this machine uses already, and checked against Debian's keys. */
async function fetchBackport(): Promise<void> {
  const mirrors = await step(['apt-get', 'indextargets', '--no-release-info', '--format', '$(REPO_URI)'])
  const mirror = mirrors
    .split('\n')
    .find((uri) => /(?:\/debian\/|\/debian\.list\/?)$/.test(uri) && !/raspberrypi|docker/.test(uri))
  if (!mirror) throw new Problem('This machine has no Debian mirror')
  console.error('Fetching caddy…')
  const scratch = mkdtempSync(join(toolsDir(), 'fetching-'))
  try {
    writeFileSync(join(scratch, 'sources.list'), `deb [signed-by=${KEYRING}] ${mirror} ${BACKPORTS} main\n`)
    const settings = [
      `Dir::Etc::SourceList=${scratch}/sources.list`,
      'Dir::Etc::SourceParts=/dev/null',
      'Dir::State::Status=/dev/null',
      'Acquire::Retries=0',
      'Acquire::http::Timeout=10',
    ]
    const apt = ['apt-get', ...ownAptState(scratch), ...settings.flatMap((setting) => ['-o', setting])]
    await step([...apt, 'update'])
    await step([...apt, 'download', 'caddy'], scratch)
    await step(['dpkg', '-x', namesIn(scratch).find((name) => name.endsWith('.deb'))!, 'root'], scratch)
    renameSync(join(scratch, 'root/usr/bin/caddy'), fetchedPath())
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}

async function tryBackport(): Promise<Caddy | undefined> {
  const failure = `${fetchedPath()}.failed`
  const failedAt = statSync(failure, { throwIfNoEntry: false })?.mtimeMs ?? 0
  if (!existsSync(KEYRING) || Date.now() - failedAt < RETRY_MS) return undefined
  mkdirSync(toolsDir(), { recursive: true })
  await fetchBackport().catch(() => {})
  const caddy = await describeCaddy(fetchedPath())
  if (!caddy) writeFileSync(failure, '')
  return caddy
}

/** The best that is here already. */
export async function findCaddy(): Promise<Caddy | undefined> {
  const chosen = process.env.NOSE_CADDY
  const own = await describeCaddy(chosen || findProgram('caddy'))
  if (chosen && !own) throw new Problem(`NOSE_CADDY is "${chosen}", but it must be the path of a Caddy`)
  return chosen || own?.isOld === false ? own : ((await describeCaddy(fetchedPath())) ?? own)
}

export async function ensureCaddy(): Promise<Caddy> {
  const found = await findCaddy()
  const best = found && (process.env.NOSE_CADDY || !found.isOld) ? found : ((await tryBackport()) ?? found)
  if (best) return best
  await ensureTool(CADDY_TOOL)
  const path = findProgram('caddy')!
  return (await describeCaddy(path)) ?? { path, version: 'unknown', isOld: false }
}

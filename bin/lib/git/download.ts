// Fetches a repository for `clone`, with the owner's own git settings and keys, and checks nothing out.

import { statSync } from 'node:fs'
import { join } from 'node:path'
import { Problem } from '@/problem'
import { cancelSignal, progress } from '@/terminal'
import { namesIn } from '../../../shared/base/files'
import { signalGroup } from '../../../shared/base/processes'
import { GIT_LIMITS } from '../../../shared/projects/git/repository'
import { ownEnvironment } from '../../../shared/projects/scripts'
import { formatSize } from '../../../shared/values/print'

const MEASURE_MS = 200

/** The project's app can read its .git, so a password in the address is not kept there. */
export const withoutLogin = (url: string): string => url.replace(/(?<=^https?:\/\/)[^/]*@/i, '')

function packedBytes(folder: string): number {
  const packs = join(folder, '.git/objects/pack')
  const sizeOf = (name: string): number => statSync(join(packs, name), { throwIfNoEntry: false })?.size ?? 0
  return namesIn(packs).reduce((sum, name) => sum + sizeOf(name), 0)
}

export async function download(url: string, folder: string): Promise<void> {
  const flags = ['--quiet', '--no-checkout', '--no-local', '--template=', '--origin=origin']
  // With no terminal of its own, neither git nor ssh can stop to ask for a password.
  const child = Bun.spawn(
    ['git', 'clone', ...flags, '--config=core.logAllRefUpdates=false', '--', url, folder],
    {
      env: {
        ...(await ownEnvironment()),
        GIT_TERMINAL_PROMPT: '0',
        GIT_DEFAULT_REF_FORMAT: 'files',
        LC_ALL: 'C',
      },
      stdio: ['ignore', 'ignore', 'pipe'],
      detached: true,
    },
  )
  const signal = cancelSignal()
  const kill = (): void => signalGroup(child.pid, 'SIGKILL')
  const timer = setInterval(() => {
    const bytes = packedBytes(folder)
    progress('Cloning', bytes)
    if (bytes > GIT_LIMITS.packBytes) kill()
  }, MEASURE_MS)
  signal.addEventListener('abort', kill)
  const [errors, code] = await Promise.all([new Response(child.stderr).text(), child.exited])
  clearInterval(timer)
  signal.removeEventListener('abort', kill)
  signal.throwIfAborted()
  if (packedBytes(folder) > GIT_LIMITS.packBytes)
    throw new Problem(
      `The repository is over ${formatSize(GIT_LIMITS.packBytes)}, which is the limit for git`,
    )
  if (code === 0) return
  const hint = /could not read (?:Username|Password)|Authentication failed/.test(errors)
    ? 'It is private, or does not exist. For a private one, give a token: https://USER:TOKEN@HOST/PATH'
    : errors.trim().replaceAll(url, withoutLogin(url))
  throw new Problem(`Could not clone ${withoutLogin(url)}`, hint)
}

// Finds Redis, Caddy and the like, or fetches private copies: no root, and no system service left behind.

import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { namesIn } from '../../shared/base/files'
import { Problem } from '../../shared/base/problem'
import { run } from '../../shared/base/run'

/** A program, with the Debian package and the Homebrew formula that hold it. */
export type Tool = { program: string; debian: string; homebrew?: string }

export const REDIS_TOOL: Tool = { program: 'redis-server', debian: 'redis-server', homebrew: 'redis' }

export const toolsDir = (): string =>
  join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'nose-pluto')

/** Puts a fetched package on this process's PATH, and its libraries where they will be found. */
function adopt(folder: string): void {
  const libraries = ['usr/lib', 'lib'].flatMap((lib) =>
    namesIn(join(folder, lib))
      .filter((name) => name.includes('-linux-'))
      // PulseAudio, which Chromium links, keeps a library in a folder of its own.
      .flatMap((name) => [join(folder, lib, name), join(folder, lib, name, 'pulseaudio')])
      .filter(existsSync),
  )
  process.env.PATH = [process.env.PATH, join(folder, 'usr/bin'), join(folder, 'usr/sbin')].join(':')
  if (libraries.length)
    process.env.LD_LIBRARY_PATH = [process.env.LD_LIBRARY_PATH, ...libraries].filter(Boolean).join(':')
}

export const findProgram = (program: string): string | null =>
  Bun.which(program, { PATH: `${process.env.PATH}:/usr/sbin` })

export async function step(command: string[], cwd?: string): Promise<string> {
  const { output, errors, code } = await run(command, { cwd, env: { ...process.env, LC_ALL: 'C' } })
  if (code !== 0) throw new Error(errors.trim().split('\n').at(-1))
  return output
}

/** Options that give apt package lists of its own in this folder, for which it needs no root. */
export function ownAptState(folder: string): string[] {
  for (const part of ['lists/partial', 'cache/archives/partial'])
    mkdirSync(join(folder, part), { recursive: true })
  return [`Dir::State::Lists=${folder}/lists`, `Dir::Cache=${folder}/cache`, 'Debug::NoLocking=1'].flatMap(
    (setting) => ['-o', setting],
  )
}

async function fetchDebian(name: string, folder: string): Promise<void> {
  mkdirSync(toolsDir(), { recursive: true })
  const scratch = mkdtempSync(join(toolsDir(), 'fetching-'))
  const download = async (...options: string[]): Promise<void> => {
    const plan = await step(['apt-get', ...options, 'install', '--simulate', '--no-install-recommends', name])
    const missing = [...plan.matchAll(/^Inst (\S+)/gm)].map(([, needed]) => needed!)
    await step(['apt-get', ...options, 'download', ...new Set([name, ...missing])], scratch)
  }
  try {
    await download().catch(async () => {
      // The system's package lists may be missing or stale, and only root can refresh those.
      const own = ownAptState(scratch)
      await step(['apt-get', ...own, 'update']).catch(() => {})
      await download(...own)
    })
    for (const file of namesIn(scratch).filter((found) => found.endsWith('.deb')))
      await step(['dpkg', '-x', file, 'root'], scratch)
    if (!existsSync(folder)) renameSync(join(scratch, 'root'), folder)
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}

export async function ensureTool({ program, debian, homebrew }: Tool): Promise<void> {
  const folder = join(toolsDir(), debian)
  if (findProgram(program)) return
  let cause = ''
  if (!existsSync(folder)) {
    console.error(`Fetching ${program}…`)
    const fetching = findProgram('apt-get')
      ? fetchDebian(debian, folder)
      : findProgram('brew') && homebrew && step(['brew', 'install', homebrew])
    await Promise.resolve(fetching).catch((error) => (cause = `: ${error.message}`))
  }
  if (existsSync(folder)) adopt(folder)
  if (!findProgram(program))
    throw new Problem(
      `${program} is not installed, and could not be fetched${cause}`,
      `Install ${homebrew ?? debian} with your package manager, and try again.`,
    )
}

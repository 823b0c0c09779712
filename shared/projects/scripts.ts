// The one place where a project's own scripts run: `install`, with its packages' hooks, and `build`.

import { mkdirSync, realpathSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { Problem } from '../base/problem'
import { signalGroup } from '../base/processes'
import { eachLine, run } from '../base/run'
import { projectDir } from '../config/paths'
import { tasks } from '../shell/task'
import { projectEnvironment, readSecrets } from './environment'
import { claimState } from './project-state'
import { NODE_STAND_IN, STAND_IN_VARIABLES, STAND_INS } from './stand-ins'
import type { Spawn } from './user-code'
import { behindWall, hasWall, inheritedBy } from './walls'
import { explainRefusal } from './walls/refusals'

/** A Pi needs minutes for a large site. A script that takes longer is watching files, or serving. */
const MAX_MINUTES = 30
/** How many of the last lines are kept, to say what went wrong. */
const TAIL_LINES = 200
/** Hiding shorter values would garble the output and hide nothing. */
const MIN_SECRET = 4

export type ScriptOptions = {
  /** The project's folder, unless a copy of it is given. */
  cwd?: string
  env?: Record<string, string>
  signal?: AbortSignal
  onLine?(line: string): void
}

/** A runner holds the variables of its session's project, and those are not for work on another project. */
export async function ownEnvironment(): Promise<Spawn['env']> {
  const current = tasks.getStore()?.session.project
  const left = Object.keys(current ? await projectEnvironment(current) : {})
  const inherited = Object.entries(process.env).filter(([name]) => !left.includes(name))
  return { ...Object.fromEntries(inherited), PATH: `${process.env.PATH}:${dirname(process.execPath)}` }
}

/** Today's Astro refuses an older Node, which is enough to start NOSE Pluto. Bun then stands in for it. */
const MIN_NODE = 22

async function hasRecentNode(): Promise<boolean> {
  const version = await run(['node', '-p', 'process.versions.node']).catch(() => undefined)
  return Number.parseInt(version?.output ?? '', 10) >= MIN_NODE
}

/** Behind a wall, scripts get a home and a package cache of the project's own. A shared one could be poisoned. */
function walled(project: string, spawn: Spawn): Spawn {
  if (!hasWall(project)) return spawn
  const [cache, data] = ['cache', 'data'].map((name) => join(claimState(project), name)) as [string, string]
  for (const folder of [cache, data]) mkdirSync(folder, { recursive: true, mode: 0o770 })
  const env = {
    ...spawn.env,
    HOME: cache,
    XDG_CACHE_HOME: cache,
    BUN_INSTALL_CACHE_DIR: join(cache, 'packages'),
    NOSE_DATA: data,
  }
  const folders = [...new Set([realpathSync(projectDir(project)), spawn.cwd])]
  return behindWall(project, { ...spawn, env }, { folders, writable: [cache, data] })
}

/** Runs `bun ARGS` with the project's variables. All that it starts ends with it, and with this process. */
export async function runScript(
  project: string,
  args: string[],
  { cwd = projectDir(project), env, signal, onLine }: ScriptOptions = {},
): Promise<{ code: number; lines: string[] }> {
  const [variables, secrets] = await Promise.all([projectEnvironment(project), readSecrets(project)])
  const hidden = Object.values(secrets)
    .flatMap((value) => value.split(/\r?\n/))
    .filter((value) => value.trim().length >= MIN_SECRET)
    .sort((a, b) => b.length - a.length)
  const inherited = inheritedBy(project, await ownEnvironment())
  const given: Spawn['env'] = { ...inherited, NO_COLOR: '1', ...env, ...variables }
  const needsNode = args[0] === 'run' && !(await hasRecentNode())
  const PATH = [STAND_INS, ...(needsNode ? [NODE_STAND_IN] : []), given.PATH].join(':')
  signal?.throwIfAborted()
  const { command, ...place } = walled(project, {
    command: [process.execPath, '--no-env-file', '--no-orphans', ...args],
    cwd: realpathSync(cwd),
    env: { ...given, ...STAND_IN_VARIABLES, PATH },
  })
  const child = Bun.spawn(command, {
    ...place,
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  })

  const lines: string[] = []
  function read(printed: string): void {
    // A progress bar draws over itself after each carriage return.
    const plain = Bun.stripANSI(printed).split('\r').findLast(Boolean) ?? ''
    const line = hidden.reduce((text, secret) => text.replaceAll(secret, '[secret]'), plain).trimEnd()
    if (!line) return
    if (lines.push(line) > TAIL_LINES) lines.shift()
    onLine?.(line)
    const refusal = explainRefusal(project, line)
    if (refusal && !lines.includes(refusal)) read(refusal)
  }
  const reading = Promise.all([eachLine(child.stdout, read), eachLine(child.stderr, read)])
  const kill = (): void => signalGroup(child.pid, 'SIGKILL')
  let isLate = false
  const timer = setTimeout(() => {
    isLate = true
    kill()
  }, MAX_MINUTES * 60_000)
  signal?.addEventListener('abort', kill)

  const code = await child.exited
  clearTimeout(timer)
  signal?.removeEventListener('abort', kill)
  kill()
  // A daemon that left the process group may still hold the pipes open.
  await Promise.race([reading, Bun.sleep(1000)])
  signal?.throwIfAborted()
  if (isLate)
    throw new Problem(`The script had not ended after ${MAX_MINUTES} minutes`, 'Does it watch for changes?')
  return { code, lines }
}

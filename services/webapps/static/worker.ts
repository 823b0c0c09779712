// Runs the work that reads a project's code in a process of its own, and under Compose as the app's user.

import { realpathSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Problem } from '../../../shared/base/problem'
import { config, INSTALL_DIR } from '../../../shared/config/config'
import { projectDir } from '../../../shared/config/paths'
import { behindWall } from '../../../shared/projects/walls'
import { formatSize } from '../../../shared/values/print'
import { claimData } from '../users'
import type { Tasks } from './worker/main'

/** Each is a Bun process that uses every core, so the others wait their turn. */
const WORKER_LIMITS = { atOnce: 2, seconds: 30, bytes: 64_000_000 }

let running = 0
const waiting: (() => void)[] = []

async function spawnWorker(project: string, task: string, input: unknown): Promise<unknown> {
  const { uid } = claimData(project)
  const flags = ['--no-env-file', '--no-install', '--no-macros', '--no-orphans']
  // Started outside the project, whose bunfig.toml could run code, and with none of its secrets.
  const spawn = {
    command: [
      process.execPath,
      ...flags,
      join(import.meta.dir, 'worker/main.ts'),
      task,
      JSON.stringify(input),
    ],
    cwd: INSTALL_DIR,
    env: {
      HOME: tmpdir(),
      NOSE_DIR: config().dir,
      NOSE_STATE: config().state,
      BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0',
    },
  }
  // The bundler opens files by their paths, so only a wall stops a link that the app makes meanwhile.
  const readable = [projectDir(project), realpathSync(projectDir(project))]
  const { command, cwd, env } =
    uid === undefined ? behindWall(project, spawn, { folders: [], readable }) : spawn
  const child = Bun.spawn(command, {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: WORKER_LIMITS.seconds * 1000,
    maxBuffer: WORKER_LIMITS.bytes,
    killSignal: 'SIGKILL',
    ...(uid !== undefined && { uid, gid: uid }),
  })
  const [output, errors, code] = await Promise.all([
    new Response(child.stdout).text(),
    new Response(child.stderr).text(),
    child.exited,
  ])
  if (code === 0) return JSON.parse(output)
  const { seconds, bytes } = WORKER_LIMITS
  throw new Problem(
    child.signalCode === 'SIGKILL'
      ? `It took more than ${seconds} seconds, or came to more than ${formatSize(bytes)}`
      : errors.trim() || `It ended with code ${code}`,
  )
}

export async function inWorker<Task extends keyof Tasks>(
  task: Task,
  input: Parameters<Tasks[Task]>[0],
): Promise<Awaited<ReturnType<Tasks[Task]>>> {
  if (running >= WORKER_LIMITS.atOnce) await new Promise<void>((resume) => waiting.push(resume))
  else running++
  try {
    return (await spawnWorker(input.site.project, task, input)) as never
  } finally {
    const next = waiting.shift()
    if (next) next()
    else running--
  }
}

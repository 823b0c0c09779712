import { dirname, join } from 'node:path'
import { INSTALL_DIR } from '../config/config'

/** The node_modules that holds the packages, wherever the installer put it. */
export const packagesDir = (): string =>
  Bun.resolveSync('hono', import.meta.dir).replace(
    /(?<=\/node_modules)\/hono\/(?!.*\/node_modules\/hono\/).*/,
    '',
  )

/** How Bun is to find JSX and `@/`: by flags, and in a folder of packages that comes before ours. */
type Resolution = { flags: string[]; packages?: string }

const OUR_TSCONFIG: Resolution = { flags: [`--tsconfig-override=${join(INSTALL_DIR, 'tsconfig.json')}`] }

/**
 * The command and variables that start Bun so that `hono`, JSX and `@/` work in any file, with nothing
 * installed beside it. Bun's own .env loader stays off, because it cuts values at a `$`.
 */
export function bunFor(
  script: string,
  { flags, packages }: Resolution = OUR_TSCONFIG,
): { command: string[]; env: Record<string, string> } {
  return {
    command: [process.execPath, '--no-env-file', '--no-install', '--no-orphans', ...flags, script],
    env: { NODE_PATH: [packages, packagesDir()].filter(Boolean).join(':') },
  }
}

export type Spawn = { command: string[]; cwd: string; env: Record<string, string | undefined> }

type Options = {
  cwd: string
  /** What it gets of this process's own variables. By default, all but the password. */
  inherited?: Spawn['env']
  env?: Record<string, string>
  uid?: number
  resolution?: Resolution
  /** Puts it behind a wall. */
  wrap?(spawn: Spawn): Spawn
  ipc(message: unknown): unknown
}

/** Users' code gets a process group of its own, to be ended with all that it starts. It never outlives this process. */
export function spawnUserCode(script: string, options: Options): Bun.Subprocess<'ignore', 'pipe', 'pipe'> {
  const { NOSE_PASSWORD: _, ...own } = process.env
  const { inherited = own, uid, wrap = (spawn) => spawn, ipc } = options
  const bun = bunFor(script, options.resolution)
  const { command, cwd, env } = wrap({
    command: bun.command,
    cwd: options.cwd,
    env: { ...inherited, PATH: `${inherited.PATH}:${dirname(process.execPath)}`, ...options.env, ...bun.env },
  })
  return Bun.spawn(command, {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
    serialization: 'json',
    ipc,
    ...(uid !== undefined && { uid, gid: uid }),
  })
}

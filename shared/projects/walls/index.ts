// Runs a project's code behind its wall.

import { config } from '../../config/config'
import type { Spawn } from '../user-code'
import { isWalled, type Wall, wallOf } from '../wall'
import { inBubblewrap } from './bubblewrap'
import { inLandlock } from './landlock'
import { type Needs, placesFor } from './places'

/** All that walled code gets of the owner's own environment, which may hold keys. */
const INHERITED =
  /^(?:PATH|HOME|USER|LANG|LC_\w+|TZ|NOSE_(?!PASSWORD)\w+|NODE_ENV|NODE_EXTRA_CA_CERTS|SSL_CERT_(?:FILE|DIR)|(?:https?|no)_proxy|(?:npm|bun)_config_registry)$/i

/** The password, and what npm says of Pluto's own package when it starts the fleet. */
const OURS = /^(?:NOSE_PASSWORD|INIT_CWD|npm_(?:package|lifecycle)_\w+|npm_config_local_prefix)$/

function wrapped(spawn: Spawn, needs: Needs, wall: Wall): Spawn | undefined {
  const places = placesFor(needs, wall)
  const env = { XDG_CACHE_HOME: '/tmp/cache', BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0', ...spawn.env }
  return (config().inContainer ? inLandlock : inBubblewrap)({ ...spawn, env }, places)
}

let probed: { fault?: string } | undefined

/** Why this system has no walls, if it has none. It is tried once. */
export function whyNoWalls(): string | undefined {
  function probe(): string | undefined {
    if (process.platform !== 'linux') return 'only Linux has them. Run the fleet with Docker Compose'
    const spawn = wrapped(
      { command: ['/usr/bin/env'], cwd: '/', env: {} },
      { folders: [] },
      { isOn: true, allow: [] },
    )
    if (!spawn) return 'bubblewrap is not installed'
    const { success, stderr } = Bun.spawnSync(spawn.command, { cwd: spawn.cwd, env: spawn.env })
    if (success) return undefined
    return config().inContainer
      ? 'this kernel has no Landlock, so apps are kept apart only by their users, and can read each other’s code'
      : `bubblewrap is not allowed here (${String(stderr).trim()}). Run the fleet with Docker Compose`
  }
  probed ??= { fault: probe() }
  return probed.fault
}

export const hasWall = (project: string): boolean => isWalled(project) && !whyNoWalls()

/** What a project's code inherits of these variables. With no project, it is for code that will have no wall. */
export function inheritedBy(project: string | undefined, env: Spawn['env']): Spawn['env'] {
  const isKept = (name: string): boolean =>
    project && hasWall(project) ? INHERITED.test(name) : !OURS.test(name)
  return Object.fromEntries(Object.entries(env).filter(([name]) => isKept(name)))
}

/** Gives it back as it is for a project that has no wall. The command must begin with an absolute path. */
export const behindWall = (project: string, spawn: Spawn, needs: Needs): Spawn =>
  hasWall(project) ? wrapped(spawn, needs, wallOf(project))! : spawn

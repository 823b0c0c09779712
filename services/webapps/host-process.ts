// Starts the process that an app runs in, or hands over the spare one that is started ahead of need.

import { mkdirSync, realpathSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import * as v from 'valibot'
import { isFolder, stampOf } from '../../shared/base/files'
import { INSTALL_DIR } from '../../shared/config/config'
import { projectDir, runDir } from '../../shared/config/paths'
import { jsxSourceOf, tsconfigIn } from '../../shared/projects/tsconfig'
import { type Spawn, spawnUserCode } from '../../shared/projects/user-code'
import { behindWall, hasWall, inheritedBy } from '../../shared/projects/walls'
import { FromHost } from './host/from-host'
import type { Launch, ToHost } from './host/messages'

/** A new spare waits this long, so that it does not compete with the app that took the last one. */
const REFILL_MS = 200

/** Where `@/` is found through NODE_PATH. Unlike a tsconfig of ours, that leaves the project's own in force.
 * Its .bin has `bun`, which npm installs under another name, and `node` for a machine that has none. */
function apiPackages(): string {
  const folder = join(runDir(), 'apps', 'packages')
  if (!isFolder(folder)) {
    mkdirSync(folder, { recursive: true, mode: 0o755 })
    symlinkSync(join(INSTALL_DIR, 'shared/api'), join(folder, '@'))
    mkdirSync(join(folder, '.bin'))
    for (const name of ['bun', 'bunx', 'node']) symlinkSync(process.execPath, join(folder, '.bin', name))
  }
  return folder
}

function walled({ app, cwd, env, socketFolder }: Launch, spawn: Spawn): Spawn {
  const folder = realpathSync(projectDir(app))
  const needs = {
    folders: [folder],
    writable: [env.NOSE_DATA!, socketFolder],
    // The last good copy, if that is what runs.
    readable: [apiPackages(), ...(cwd === folder ? [] : [cwd])],
  }
  return behindWall(app, spawn, needs)
}

export class HostProcess {
  readonly child: Bun.Subprocess<'ignore', 'pipe', 'pipe'>
  onMessage: (message: FromHost) => void = () => {}

  /** With no launch, it is a spare. */
  constructor(launch?: Launch) {
    const jsx = (launch && jsxSourceOf(launch.cwd)) ?? 'hono/jsx'
    this.child = spawnUserCode(join(import.meta.dir, 'host/main.ts'), {
      cwd: launch?.cwd ?? '/',
      inherited: {
        ...inheritedBy(launch?.app, process.env),
        PATH: `${process.env.PATH}:${apiPackages()}/.bin`,
      },
      env: launch?.env ?? { NODE_ENV: 'production' },
      uid: launch?.uid,
      resolution: {
        flags: ['--jsx-runtime=automatic', `--jsx-import-source=${jsx}`],
        packages: apiPackages(),
      },
      wrap: launch && ((spawn) => walled(launch, spawn)),
      ipc: (message) => {
        const { success, output } = v.safeParse(FromHost, message)
        if (success) this.onMessage(output)
      },
    })
  }

  get isAlive(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null
  }

  send(message: ToHost): void {
    try {
      this.child.send(message)
    } catch {
      // Its channel has closed, which can happen a moment before it is seen to end.
    }
  }
}

/** A wall cannot be put round a running process, and Bun reads the rest only as it starts. */
const fitsSpare = ({ app, cwd, variables }: Launch): boolean =>
  !hasWall(app) &&
  variables.length === 0 &&
  !tsconfigIn(cwd) &&
  !stampOf(join(cwd, 'bunfig.toml')) &&
  !jsxSourceOf(cwd)

export class Hosts {
  private spare?: HostProcess
  private isSpareWanted = false
  private refill?: Timer

  /** A spare costs memory, so there is one only while an app that has no wall is asleep. */
  keepSpare(isWanted: boolean): void {
    this.isSpareWanted = isWanted
    if (isWanted && !this.spare?.isAlive && !this.refill) this.spare = new HostProcess()
    if (isWanted) return
    this.spare?.child.kill('SIGKILL')
    this.spare = undefined
  }

  launch(launch: Launch): HostProcess {
    const host = this.spare?.isAlive && fitsSpare(launch) ? this.spare : new HostProcess(launch)
    host.send(launch)
    if (host !== this.spare) return host
    this.spare = undefined
    this.refill = setTimeout(() => {
      this.refill = undefined
      this.keepSpare(this.isSpareWanted)
    }, REFILL_MS)
    return host
  }
}

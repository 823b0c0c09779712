// Where an app's process listens.

import { chownSync, linkSync, lstatSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { namesIn } from '../../shared/base/files'
import { socketPath } from '../../shared/config/paths'

export function clearSockets(): void {
  const folder = dirname(socketPath('apps', 'any'))
  for (const name of namesIn(folder)) rmSync(join(folder, name), { recursive: true, force: true })
}

export function freePort(): number {
  using listener = Bun.listen({ hostname: '127.0.0.1', port: 0, socket: { data() {} } })
  return listener.port
}

export class AppSocket {
  private readonly path = socketPath('apps', crypto.randomUUID().slice(0, 13))
  /** The app's own, to open its socket in. */
  readonly folder = this.path.replace(/\.sock$/, '')

  constructor(uid: number | undefined) {
    mkdirSync(this.folder, { mode: 0o700 })
    if (uid !== undefined) chownSync(this.folder, uid, uid)
  }

  /** Moved out of the app's reach, so that it cannot swap in a link to someone else's socket. */
  take(name: string): string | undefined {
    try {
      renameSync(join(this.folder, name), this.path)
      if (!lstatSync(this.path).isSocket())
        return undefined
        // For the app's requests to itself. Behind a wall, a symbolic link would lead nowhere.
      ;(process.platform === 'linux' ? linkSync : symlinkSync)(this.path, join(this.folder, name))
      return this.path
    } catch {
      return undefined
    }
  }

  remove(): void {
    for (const path of [this.path, this.folder]) rmSync(path, { recursive: true, force: true })
  }
}

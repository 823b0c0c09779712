// A walled app can swap one of its files for a link after it was found, so its files are read through a pin.

import { statSync } from 'node:fs'
import { pin } from '../../../shared/base/pin'
import type { Site } from '../../../shared/projects/sites'
import { isWalled } from '../../../shared/projects/wall'
import type { OnDisk } from './files'

/** Bun opens a response's file just after it is returned, and does not say when. So a pin is kept far longer. */
const KEEP_MS = 30_000

const kept = new Map<string, { path: string; timer: Timer }>()

/** The path by which to read a file that was found in the site. Read it at once. */
export function pathToRead({ project }: Site, { path, stats }: OnDisk): string {
  if (!isWalled(project)) return path
  const keyOf = ({ ino }: { ino: number }): string => `${ino} ${path}`
  let known = kept.get(keyOf(stats))
  if (!known) {
    using attempt = new DisposableStack()
    const pinned = attempt.use(pin(path, [path]))
    const now = statSync(pinned.path)
    if (!now.isFile()) throw new Error(`${path} is no longer a file`)
    const key = keyOf(now)
    known = kept.get(key)
    if (!known) {
      const held = attempt.move()
      known = {
        path: pinned.path,
        timer: setTimeout(() => kept.delete(key) && held.dispose(), KEEP_MS).unref(),
      }
      kept.set(key, known)
    }
  }
  known.timer.refresh()
  return known.path
}

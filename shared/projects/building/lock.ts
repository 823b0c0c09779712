// One build of a project at a time, whether a command or a save asked for it.

import { readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs'
import { withLock } from '../../base/lock'
import { errorCode } from '../../base/problem'
import { claimState } from '../project-state'
import { BUILD_LOCK_MS, buildLockPath, isBuilding } from '../sites'

function holderIsGone(lock: string): boolean {
  try {
    process.kill(Number(readFileSync(lock, 'utf8')) || process.pid, 0)
    return false
  } catch (error) {
    return errorCode(error) === 'ESRCH'
  }
}

function take(project: string): boolean {
  const lock = buildLockPath(project)
  if (!isBuilding(project) || holderIsGone(lock)) rmSync(lock, { force: true })
  try {
    writeFileSync(lock, String(process.pid), { flag: 'wx' })
    return true
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false
    throw error
  }
}

export async function lockBuild(
  project: string,
  signal: AbortSignal,
  onWait: () => void,
): Promise<Disposable> {
  claimState(project)
  // One at a time, or one could remove as stale the lock that another has just taken.
  const tryToTake = (): Promise<boolean> =>
    withLock(`${buildLockPath(project)}.lock`, async () => take(project))
  for (let tries = 0; !(await tryToTake()); tries++) {
    if (tries === 0) onWait()
    await Bun.sleep(50)
    signal.throwIfAborted()
  }
  const lock = buildLockPath(project)
  const timer = setInterval(() => {
    try {
      utimesSync(lock, new Date(), new Date())
    } catch {
      // The project was renamed, and its state with it.
    }
  }, BUILD_LOCK_MS.touch)
  return {
    [Symbol.dispose](): void {
      clearInterval(timer)
      rmSync(lock, { force: true })
    },
  }
}

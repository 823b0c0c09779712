// Reacts to changes in a project's files: tells open tabs, takes a snapshot, and tightens permissions.

import { chmodSync, statSync, watch } from 'node:fs'
import { join } from 'node:path'
import { isFolder, namesIn, stampOf } from '../../../shared/base/files'
import { pin } from '../../../shared/base/pin'
import { messageOf } from '../../../shared/base/problem'
import { Queue } from '../../../shared/base/queue'
import { config } from '../../../shared/config/config'
import { projectDir, projectState, upgradePath } from '../../../shared/config/paths'
import type { Context } from '../../../shared/fleet/service'
import { boundsOf } from '../../../shared/projects/bounds'
import { grantAccess } from '../../../shared/projects/data-access'
import { claimState, stateIds } from '../../../shared/projects/project-state'
import { listProjects } from '../../../shared/projects/projects'
import { snapshot } from '../../../shared/projects/versions'
import type { Rebuilds } from './rebuilds'
import { Watcher } from './watcher'

/** Editors write a file in several steps, so wait this long before announcing a change. */
const SETTLE_MS = 30
/** Saves this close together are one version. */
const SNAPSHOT_MS = 500
const RETRY_MS = 2000

/** Under Compose, apps can read every project, so `.env` files are for their owner alone. */
function hideDotEnv(project: string, name: string): void {
  const path = join(projectDir(project), name)
  if (!stampOf(path)) return
  using file = pin(path, boundsOf(project))
  const { mode } = statSync(file.path)
  if (mode & 0o077) chmodSync(file.path, mode & 0o700)
}

export function startUpkeep({ bus, log }: Context, rebuilds: Rebuilds): () => void {
  const timers = new Map<string, Timer>()
  const attempt = (what: string, work: () => unknown): Promise<unknown> =>
    Promise.try(work).catch((error) => log.warn(`${what}: ${messageOf(error)}`))
  function soon(what: string, ms: number, work: () => unknown): void {
    if (timers.has(what)) return
    timers.set(
      what,
      setTimeout(() => timers.delete(what) && attempt(what, work), ms),
    )
  }

  // One at a time, so that fifty projects do not start fifty gits.
  const snapshots = new Queue()
  const takeSnapshot = (project: string): void => {
    void snapshots.run(() =>
      attempt(`Versions of ${project}`, () => isFolder(projectDir(project)) && snapshot(project)),
    )
  }

  function updateShares(ms: number): void {
    soon('Shares', ms, () => bus.ask('tunnel', 'projects', stateIds()).catch(() => updateShares(RETRY_MS)))
  }

  function onChange(project: string, path: string): void {
    if (path.endsWith('.tmp')) return
    if (path === '') updateShares(SETTLE_MS)
    if (path === '' && isFolder(projectDir(project)))
      void attempt(`State of ${project}`, () => claimState(project))
    if (config().inContainer && /^(?:\.env|$)/.test(path))
      for (const name of namesIn(projectDir(project)).filter((file) => /^\.env(?:\.|$)/.test(file)))
        void attempt(`The ${name} of ${project}`, () => hideDotEnv(project, name))
    if (
      /^(?:bin(?:\/[^/]*)?|(?:src\/)?(?:index|main|server|app)\.\w+|package\.json|Procfile|pub|dist|build|)$/.test(
        path,
      )
    )
      soon('The command list', SETTLE_MS, () => bus.announce({ type: 'catalog' }))
    soon(`Changes to ${project}`, SETTLE_MS, () => bus.announce({ type: 'changed', data: project }))
    soon(`Versions of ${project}`, SNAPSHOT_MS, () => takeSnapshot(project))
    rebuilds.onChange(project)
  }

  // An upgrade restarts this service and so ends the `upgrade` command. Its result is announced from here
  // instead.
  const upgrades = watch(upgradePath(''), (_, name) => {
    if (name === 'result' && stampOf(upgradePath('result')))
      soon('The upgrade', SETTLE_MS, async () =>
        bus.announce({ type: 'notice', data: (await Bun.file(upgradePath('result')).text()).trim() }),
      )
  })
  const watcher = new Watcher(onChange)
  for (const project of listProjects()) {
    onChange(project, '')
    if (config().inContainer)
      void attempt(`Data of ${project}`, () => grantAccess(projectState(project, 'data')))
  }
  return () => {
    watcher.close()
    rebuilds.stop()
    upgrades.close()
    for (const timer of timers.values()) clearTimeout(timer)
  }
}

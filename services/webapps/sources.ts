// Everything that an app's process was started from, so as to know when it is out of date.

import { realpathSync, statSync } from 'node:fs'
import { basename, join, relative } from 'node:path'
import { stampOf } from '../../shared/base/files'
import { projectDir } from '../../shared/config/paths'
import { settingsFile } from '../../shared/config/settings'
import { environmentStamp } from '../../shared/projects/environment'
import { ImportGraph } from '../../shared/projects/imports'
import { jobFiles } from '../../shared/projects/jobs'
import type { Start } from '../../shared/projects/start'
import { wallStamp } from '../../shared/projects/wall'
import { filesNamedIn, scanCode } from './code-files'

/** A scan of the whole project waits this many times as long as the last one took, so it costs 1% of a core. */
const SCAN_PAUSE = 100

export class Sources {
  readonly folder: string
  /** By path within the project. An empty stamp is a file that is not there. */
  readonly stamps: Map<string, string>
  /** Files that the entry imports or the command line names. They are few, so they are looked at every time. */
  readonly named = new Set<string>()
  private readonly settings: string
  private readonly changed = new Set<string>()
  private readonly madeAt = Date.now()
  private scanAt = 0

  constructor(
    private readonly app: string,
    readonly start: Start | undefined,
  ) {
    // The real path, as the app sees it. A project may be a link.
    this.folder = realpathSync(projectDir(app))
    this.settings = this.settingsNow(start)
    this.stamps = this.scan()
  }

  /** Apart from the constructor, so that it can be done while the process starts. */
  followImports(): void {
    const { start, folder } = this
    const names = start?.kind === 'program' ? filesNamedIn(start.command) : start ? [start.file] : []
    const jobs = jobFiles(this.app).map((file) => join(folder, 'jobs', basename(file)))
    for (const file of [...names.map((name) => join(folder, name)).filter(stampOf), ...jobs]) {
      for (const [found, stamp] of new ImportGraph(file).stamps) {
        const path = relative(folder, found)
        this.named.add(path)
        if (!this.stamps.has(path)) this.stamps.set(path, stamp)
      }
    }
  }

  private scan(): Map<string, string> {
    return scanCode(this.folder, this.start?.kind !== 'program')
  }

  private settingsNow(start: Start | undefined): string {
    const packages = ['bun.lock', '.venv/pyvenv.cfg'].map((path) => stampOf(join(this.folder, path)))
    return [
      JSON.stringify(start),
      packages,
      environmentStamp(this.app),
      wallStamp(this.app),
      stampOf(settingsFile().path),
    ].join()
  }

  isSameAs(other: Sources): boolean {
    return this.settings === other.settings && Bun.deepEquals(this.stamps, other.stamps)
  }

  hasOtherSettings(start: Start | undefined): boolean {
    return this.settings !== this.settingsNow(start)
  }

  /** The paths that have changed, and have not been passed to `accept`. */
  changes(isScanForced = false): string[] {
    const { stamps, changed, named } = this
    for (const path of named) if (stampOf(join(this.folder, path)) !== stamps.get(path)) changed.add(path)
    const started = performance.now()
    if (started < this.scanAt && !isScanForced) return [...changed]
    const found = this.scan()
    for (const [path, stamp] of found) if (stamp !== stamps.get(path)) changed.add(path)
    for (const [path, stamp] of stamps) if (stamp && !found.has(path) && !named.has(path)) changed.add(path)
    this.scanAt = started + Math.min(performance.now() - started, stamps.size / 50) * SCAN_PAUSE
    return [...changed]
  }

  /** A program's data is not followed, as it may write that itself. Call this when the owner has saved a file. */
  countDataAsChanged(): void {
    if (this.start?.kind !== 'program') return
    for (const path of scanCode(this.folder, true).keys()) {
      const changedAt = statSync(join(this.folder, path), { throwIfNoEntry: false })?.ctimeMs ?? 0
      if (!this.stamps.has(path) && changedAt > this.madeAt) this.changed.add(path)
    }
  }

  accept(path: string): void {
    this.changed.delete(path)
    const stamp = stampOf(join(this.folder, path))
    if (stamp || this.named.has(path)) this.stamps.set(path, stamp)
    else this.stamps.delete(path)
  }
}

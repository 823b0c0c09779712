// Starts an app's processes, from its own code or from the last good copy, and keeps count of them.

import { join } from 'node:path'
import { messageOf, Problem } from '../../shared/base/problem'
import { ownerTimeZone } from '../../shared/config/settings'
import { projectEnvironment, readSecrets } from '../../shared/projects/environment'
import { OUTPUT_FOLDERS } from '../../shared/projects/output'
import { AppProcess, type Run } from './app-process'
import type { Hosts } from './host-process'
import { LastGood } from './last-good'
import type { AppLog } from './log'
import { OwnWrites } from './own-writes'
import type { Sources } from './sources'

/** Replaced processes that may still be finishing their requests. */
const MAX_RETIRED = 8
/** How often code that is slow to start is compared with what is saved now. */
const WATCH_MS = 1000
/** A program that rewrites its own sources at every start would otherwise be started for ever. */
const MAX_STARTS_IN_A_ROW = 2

type Events = { onError(text: string): void; onEnd(process: AppProcess, why: string | undefined): void }

export class Starter {
  readonly processes = new Set<AppProcess>()
  private readonly writes = new OwnWrites()
  private readonly lastGood: LastGood
  private fromCopy?: AppProcess
  private startsInARow = 0
  private isClosed = false

  constructor(
    private readonly app: string,
    private readonly hosts: Hosts,
    private readonly log: AppLog,
    private readonly events: Events,
  ) {
    this.lastGood = new LastGood(app)
  }

  /** Whether anyone but the app itself has changed its files. */
  wasSaved(sources: Sources): boolean {
    for (const path of sources.changes())
      if (this.writes.includes(join(sources.folder, path))) sources.accept(path)
    return sources.changes().length > 0
  }

  private async spawn(place: Pick<Run, 'start' | 'cwd'>): Promise<AppProcess> {
    const { app, log, events } = this
    const [variables, secrets, timeZone] = await Promise.all([
      projectEnvironment(app),
      readSecrets(app),
      ownerTimeZone(),
    ])
    if (this.isClosed) throw new Problem('It was stopped')
    log.hide(Object.values(secrets))
    const onWrite = (path: string, isOpen: boolean): void => this.writes.add(path, isOpen)
    const run = { ...place, app, variables, timeZone, log, onError: events.onError, onWrite }
    const process = new AppProcess(run, this.hosts)
    this.processes.add(process)
    void process.ended.then((why) => {
      this.processes.delete(process)
      events.onEnd(process, why)
      if (process === this.fromCopy) this.putCopyAway()
    })
    return process
  }

  private putCopyAway(): void {
    try {
      this.lastGood.putAway()
    } catch (error) {
      this.log.write('error', `What the last good version wrote could not be moved: ${messageOf(error)}`)
    }
  }

  private async whenReady(process: AppProcess): Promise<AppProcess> {
    if (!(await process.ready)) throw new Problem((await process.ended) ?? 'It was stopped')
    for (const oldest of [...this.processes].slice(0, -MAX_RETIRED - 1)) void oldest.stop()
    return process
  }

  async start(sources: Sources): Promise<AppProcess> {
    if (!this.fromCopy?.isAlive) this.putCopyAway()
    const process = await this.spawn({ start: sources.start, cwd: sources.folder })
    sources.followImports()
    const copy = this.lastGood.capture(sources)
    const isProgram = sources.start?.kind === 'program'
    // Code that hangs as it starts must not keep out the save that mends it.
    const watch = setInterval(
      () => !isProgram && this.wasSaved(sources) && process.kill('It was replaced'),
      WATCH_MS,
    )
    try {
      await this.whenReady(process)
    } finally {
      clearInterval(watch)
      if (isProgram) this.acceptWhatItMade(sources)
    }
    if (copy && sources.start)
      this.lastGood
        .keep(copy)
        .catch((error) => this.log.write('error', `No last good version is kept: ${messageOf(error)}`))
    return process
  }

  /** A start line may compile first, and a program does not say what it writes. */
  private acceptWhatItMade(sources: Sources): void {
    const isOutput = (path: string): boolean =>
      !sources.stamps.get(path) || OUTPUT_FOLDERS.includes(path.split('/')[0]!)
    const changed = sources.changes(true)
    this.startsInARow = changed.every(isOutput) ? 0 : this.startsInARow + 1
    for (const path of changed)
      if (isOutput(path) || this.startsInARow > MAX_STARTS_IN_A_ROW) sources.accept(path)
    if (this.startsInARow > MAX_STARTS_IN_A_ROW) this.startsInARow = 0
  }

  /** Nothing, if there is no other code than that which has just failed, or it does not start either. */
  async startLastGood(failed: Sources): Promise<AppProcess | undefined> {
    const copy = await this.lastGood.read()
    if (!copy || copy.signature === LastGood.signatureOf(failed)) return undefined
    try {
      await this.fromCopy?.stop()
      this.fromCopy = await this.spawn({ start: copy.start, cwd: this.lastGood.unpack(copy) })
      return await this.whenReady(this.fromCopy)
    } catch (error) {
      this.log.write('error', `The last good version did not start either: ${messageOf(error)}`)
      return undefined
    }
  }

  async close(): Promise<void> {
    this.isClosed = true
    await Promise.all([...this.processes].map((process) => process.stop()))
  }
}

// Once a project has been built, a save to its sources builds it again.

import { messageOf } from '../../../shared/base/problem'
import { Queue } from '../../../shared/base/queue'
import { lastBuild } from '../../../shared/projects/output'
import { isBuilding } from '../../../shared/projects/sites'

/** A build starts when the saves have paused for this long. */
const QUIET_MS = 300
/** How many of a failed script's last lines a notice has. */
const NOTICE_LINES = 12

export class Rebuilds {
  private readonly timers = new Map<string, Timer>()
  private readonly queued = new Set<string>()
  /** The sources that failed, which are not tried again until they change. */
  private readonly failed = new Map<string, { sources?: string; report: string }>()
  private readonly stopping = new AbortController()
  /** One at a time, since a build takes all the memory and cores that a Pi has to spare. */
  private readonly queue = new Queue()

  constructor(private readonly notify: (text: string) => void) {}

  onChange(project: string): void {
    clearTimeout(this.timers.get(project))
    this.timers.set(
      project,
      setTimeout(() => this.enqueue(project), QUIET_MS),
    )
  }

  /** Builds what was saved without waiting for a pause. Gives the report if that failed. */
  async settle(project: string): Promise<string | undefined> {
    if (!lastBuild(project)) return undefined
    this.enqueue(project)
    await this.queue.finished()
    return this.failed.get(project)?.report
  }

  private enqueue(project: string): void {
    clearTimeout(this.timers.get(project))
    this.timers.delete(project)
    if (this.queued.has(project) || !(lastBuild(project) || isBuilding(project))) return
    this.queued.add(project)
    void this.queue.run(() => this.rebuild(project))
  }

  private async rebuild(project: string): Promise<void> {
    this.queued.delete(project)
    // A save during the first build counts once that has ended.
    if (isBuilding(project)) return this.onChange(project)
    const { signal } = this.stopping
    const [{ buildProject }, { changedSources }] = await Promise.all([
      import('../../../shared/projects/building/build'),
      import('../../../shared/projects/building/sources'),
    ])
    let sources: string | undefined
    try {
      sources = await changedSources(project)
      if (!sources) this.failed.delete(project)
      if (!sources || sources === this.failed.get(project)?.sources) return
      await buildProject(project, { signal, onlyIfChanged: true })
      if (this.failed.delete(project)) this.notify(`${project}: The build works again, and is live`)
    } catch (error) {
      if (signal.aborted) return
      const { lines = [] } = error as { lines?: string[] }
      const told = lines.filter((line) => !/^\s+at |^\$ |^error: script "/.test(line)).slice(-NOTICE_LINES)
      const report = [
        `${messageOf(error)}. The last good build of ${project} goes on serving.`,
        ...told,
      ].join('\n')
      this.failed.set(project, { sources, report })
      this.notify(report)
    }
  }

  stop(): void {
    this.stopping.abort()
    for (const timer of this.timers.values()) clearTimeout(timer)
  }
}

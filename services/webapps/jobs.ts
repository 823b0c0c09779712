// Scheduled jobs: the files in a project's jobs/ folder, run in its app's process.

import { basename, extname, join } from 'node:path'
import { Cron } from 'croner'
import type { Logger } from 'pino'
import { exportedValue } from '../../shared/base/exports'
import { StoredFile, stampOf } from '../../shared/base/files'
import { didYouMean } from '../../shared/base/nearest'
import { messageOf, Problem } from '../../shared/base/problem'
import { Queue } from '../../shared/base/queue'
import { ownerTimeZone } from '../../shared/config/settings'
import type { JobStatus } from '../../shared/projects/apps'
import { jobFiles } from '../../shared/projects/jobs'
import { claimState } from '../../shared/projects/project-state'
import { listProjects } from '../../shared/projects/projects'
import type { Apps } from './apps'
import { APP_LIMITS } from './limits'

const TICK_MS = 1000

type ScheduledJob = {
  app: string
  name: string
  file: string
  stamp: string
  schedule: string
  cron?: Cron
  next?: Date | null
  fault?: string
}
type Run = { job: string; last: string; result: string }

const runsFile = (app: string): StoredFile<{ runs: Run[] }> =>
  new StoredFile(join(claimState(app), 'jobs.json'), 0o640)
const readRuns = async (app: string): Promise<Run[]> =>
  (
    await runsFile(app)
      .read()
      .catch(() => undefined)
  )?.runs ?? []

function readJob(app: string, file: string, stamp: string, timezone: string): ScheduledJob {
  const job = { app, name: basename(file, extname(file)), file, stamp, schedule: '' }
  try {
    const schedule = exportedValue(file, 'schedule')
    if (!schedule || typeof schedule !== 'string')
      return { ...job, fault: "it needs a line such as: export const schedule = '0 3 * * *'" }
    job.schedule = schedule
    const cron = new Cron(schedule, { timezone })
    const next = cron.nextRun()
    return { ...job, cron, next, fault: next ? undefined : 'bad schedule: that time never comes' }
  } catch (error) {
    return {
      ...job,
      fault: messageOf(error)
        .replace(/^CronPattern: /, '')
        .replace(/^/, job.schedule && 'bad schedule: '),
    }
  }
}

export class Scheduler {
  private jobs = new Map<string, ScheduledJob>()
  /** When each running job started, by its file. */
  private readonly running = new Map<string, string>()
  private readonly recording = new Queue()
  private lastTick = 0
  private readonly timer = setInterval(() => void this.tick(), TICK_MS)

  constructor(
    private readonly apps: Apps,
    private readonly log: Logger,
  ) {}

  private async scan(): Promise<void> {
    const zone = await ownerTimeZone().catch(() => 'UTC')
    const found = listProjects().flatMap((app) =>
      jobFiles(app).map((file): [string, ScheduledJob] => {
        const [known, stamp] = [this.jobs.get(file), `${stampOf(file)} ${zone}`]
        return [file, known?.stamp === stamp ? known : readJob(app, file, stamp, zone)]
      }),
    )
    this.jobs = new Map(found)
  }

  private async tick(): Promise<void> {
    await this.scan()
    const now = new Date()
    const clockWentBack = now.getTime() < this.lastTick - 60_000
    this.lastTick = now.getTime()
    for (const job of this.jobs.values()) {
      const isDue = job.next && job.next <= now
      if (isDue || clockWentBack) job.next = job.cron?.nextRun(now)
      if (isDue && !this.running.has(job.file)) void this.run(job)
    }
  }

  private async run({ app: project, name, file }: ScheduledJob): Promise<string | undefined> {
    const app = this.apps.get(project)
    if (!app) return 'The project is gone'
    const last = new Date().toISOString()
    this.running.set(file, last)
    app.log.write('job', `${name} started`)
    const process = await app.wake()
    const timer = setTimeout(
      () => process?.kill(`The job ${name} ran for more than ${APP_LIMITS.jobMs / 60_000} minutes`),
      APP_LIMITS.jobMs,
    )
    const fault = process ? await process.runJob(name, file) : `The app did not start: ${app.status().fault}`
    clearTimeout(timer)
    const error = fault && app.log.redact(fault)
    app.log.write(error ? 'error' : 'job', error ? `${name} failed: ${error}` : `${name} finished`)

    const run = { job: name, last, result: error ? `failed: ${error.split('\n')[0]}` : 'ok' }
    await this.recording
      .run(async () =>
        runsFile(project).write({
          runs: [...(await readRuns(project)).filter(({ job }) => job !== name), run],
        }),
      )
      .catch((cause) => this.log.warn(`Could not note the run of ${project}/${name}: ${messageOf(cause)}`))
    this.running.delete(file)
    return error
  }

  async runNow(app: string, name: string): Promise<void> {
    await this.scan()
    const own = [...this.jobs.values()].filter((job) => job.app === app)
    const job = own.find((found) => found.name === name)
    if (!job)
      throw new Problem(
        `${app} has no job named ${name}. ${
          didYouMean(
            name,
            own.map((found) => found.name),
          ) ?? 'A job is a TypeScript or JavaScript file, right in jobs/, that exports a schedule.'
        }`,
      )
    if (this.running.has(job.file)) throw new Problem(`${name} is running already`)
    const error = await this.run(job)
    if (error) throw new Problem(error)
  }

  async statuses(): Promise<JobStatus[]> {
    await this.scan()
    return Promise.all(
      [...this.jobs.values()].map(async ({ app, name, file, schedule, next, fault }) => {
        const since = this.running.get(file)
        const run = since
          ? { last: since, result: 'running' }
          : (await readRuns(app)).find(({ job }) => job === name)
        return {
          app,
          job: name,
          schedule,
          last: run?.last ?? null,
          result: fault ?? run?.result ?? null,
          next: next?.toISOString() ?? null,
        }
      }),
    )
  }

  stop(): void {
    clearInterval(this.timer)
  }
}

// What the editor tells of a project's app: what a save did to it, and the end of its log.

import { existsSync, realpathSync } from 'node:fs'
import { stampOf } from '../../../shared/base/files'
import { projectDir } from '../../../shared/config/paths'
import type { Bus } from '../../../shared/fleet/bus'
import { type AppStatus, appLogFile, type JobStatus, type LogEntry } from '../../../shared/projects/apps'
import { lastBuild, scriptIn } from '../../../shared/projects/output'
import { isApp } from '../../../shared/projects/webapp'
import type { Outcome } from '../../../shared/protocol/editor'
import type { Rebuilds } from '../upkeep/rebuilds'

/** An app has 30 seconds to start, and may be tried twice before its last good version is. */
const SETTLE_MS = 100_000
const LOG_END = { bytes: 64_000, entries: 200 }

/** An app knows its files by their real paths, and a project may be a link. */
const withProjectPaths = (text: string, project: string): string =>
  text.replaceAll(`${realpathSync(projectDir(project))}/`, `${projectDir(project)}/`)

/** An app starts well with a job whose schedule cannot be read, and that job then never runs. */
async function jobFault(project: string, bus: Bus): Promise<string | undefined> {
  if (!existsSync(`${projectDir(project)}/jobs`)) return undefined
  const jobs = await bus.ask<JobStatus[]>('webapps', 'jobs', undefined, SETTLE_MS)
  const broken = jobs.find(
    ({ app, next, result }) => app === project && !next && !/^(?:ok|running|failed)/.test(result ?? 'ok'),
  )
  return broken && `But the job ${broken.job} will not run: ${broken.result}`
}

export async function outcomeOfSave(project: string, bus: Bus, rebuilds: Rebuilds): Promise<Outcome> {
  const failure = await rebuilds.settle(project)
  if (failure) return { state: 'stale', text: withProjectPaths(failure, project) }
  if (!isApp(project)) return { state: 'none' }
  const { state, fault, advice } = await bus.ask<AppStatus>('webapps', 'settle', project, SETTLE_MS)
  if (fault) return { state: state === 'stale' ? state : 'failed', text: withProjectPaths(fault, project) }
  if (state === 'static' && scriptIn(projectDir(project), 'build') && !lastBuild(project))
    return { state: 'off', text: 'Type build in the terminal once, and each save will be built.' }
  return { state: 'live', text: (await jobFault(project, bus)) ?? advice }
}

/** With no entries if the log still has the stamp that the editor saw last. */
export async function endOfLog(
  project: string,
  seen?: string,
): Promise<{ stamp: string; entries?: LogEntry[] }> {
  const stamp = stampOf(appLogFile(project))
  if (stamp === seen) return { stamp }
  const file = Bun.file(appLogFile(project))
  const text = stamp && (await file.slice(Math.max(0, file.size - LOG_END.bytes)).text())
  const entries = text.split('\n').flatMap((line): LogEntry[] => {
    try {
      const entry: LogEntry = JSON.parse(line)
      return [{ ...entry, text: withProjectPaths(entry.text, project) }]
    } catch {
      // The slice starts within a line.
      return []
    }
  })
  return { stamp, entries: entries.slice(-LOG_END.entries) }
}

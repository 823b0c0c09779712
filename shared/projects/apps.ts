// What the webapps service and the commands about apps have in common.

import { projectState } from '../config/paths'

export type AppStatus = {
  name: string
  state: 'awake' | 'asleep' | 'static' | 'stale' | 'failed' | 'off'
  memory: number | null
  fault?: string
  /** Why it is off, or is served only in part. */
  advice?: string
}

export type JobStatus = {
  app: string
  job: string
  schedule: string
  last: string | null
  result: string | null
  next: string | null
}

/** `tunnel` is a request from the internet, and `nose` is news of the app itself. */
export type LogKind = 'out' | 'error' | 'request' | 'tunnel' | 'job' | 'nose'
export type LogEntry = { time: string; kind: LogKind; text: string }

export const appLogFile = (app: string): string => projectState(app, 'log.v1.jsonl')

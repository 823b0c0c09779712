// What the webapps service and the commands about apps have in common.

import { config } from '../config/config'
import { projectState } from '../config/paths'

export type AppStatus = {
  name: string
  state: 'awake' | 'asleep' | 'static' | 'stale' | 'failed' | 'off'
  memory: number | null
  fault?: string
  /** Why it is off, or is served only in part. */
  advice?: string
  isPrivate?: boolean
  isWalled?: boolean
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

export type OpenPort = { port: number; isLoopback: boolean }

/** For a private app, whose own ports have no gate. */
export function portWarning(ports: OpenPort[]): string | undefined {
  if (ports.length === 0) return undefined
  const start = `But it listens on port ${[...new Set(ports.map(({ port }) => port))].join(' and ')}, where no login is asked for`
  if (config().inContainer) return `${start}. Other apps can reach that, though the network cannot.`
  return ports.every(({ isLoopback }) => isLoopback)
    ? `${start}. Other apps and programs on this computer can reach that, though the network cannot.`
    : `${start}, and anyone on the network can reach that. Have it listen on 127.0.0.1.`
}

/** Time for an app to start beside its old process, then without it, and then from its last good version. */
export const APP_START_MS = 200_000

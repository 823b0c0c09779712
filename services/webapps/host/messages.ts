// What the service says to an app's process, and how that answers.

import type { Start } from '../../../shared/projects/start'
import type { FromHost } from './from-host'

export type Launch = {
  type: 'start'
  app: string
  /** Nothing, for a project that has only jobs. */
  start?: Start
  cwd: string
  env: Record<string, string>
  /** The names in `env` that the project itself gave. */
  variables: string[]
  uid?: number
  /** A folder of the app's own, for its sockets. */
  socketFolder: string
}

export type ToHost = Launch | { type: 'ping' | 'stop' } | { type: 'job'; name: string; file: string }

export const tell = (message: FromHost): void => void process.send!(message)

// What the service and an app's process say to each other.

import type { FromHost } from '../app-process'

export type ToHost = { type: 'ping' } | { type: 'job'; name: string; file: string }

export const tell = (message: FromHost): void => void process.send!(message)

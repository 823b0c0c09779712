// Where everything is kept. docs/architecture.md lists what each folder holds.

import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { type Config, config, INSTALL_DIR } from './config'

export const BUILT_IN_BIN = join(INSTALL_DIR, 'bin')

export const projectDir = (project: string): string => join(config().dir, project)
export const statePath = (...parts: string[]): string => join(config().state, ...parts)

/** What belongs to a project but must stay out of its folder: data, secrets, logs and versions. */
export const projectState = (project: string, ...parts: string[]): string =>
  statePath('projects', project, ...parts)

/** A socket's whole path must fit in about 100 bytes. */
const MAX_RUN_DIR = 64

export function runDir({ state }: Config = config()): string {
  const preferred = join(state, 'run')
  if (Buffer.byteLength(preferred) <= MAX_RUN_DIR) return preferred
  return join(tmpdir().length > 40 ? '/tmp' : tmpdir(), `nose-${Bun.hash(state).toString(36)}`)
}

/** Under Compose each of these folders is a volume, mounted only where it is needed. */
export const SOCKET_FOLDERS = ['redis', 'web', 'files', 'shares', 'apps', 'health'] as const

export const socketPath = (folder: (typeof SOCKET_FOLDERS)[number], name: string): string =>
  join(runDir(), folder, `${name}.sock`)

/** The folder in which the `upgrade` command leaves its request, and ops/upgrade its log and result. */
export const upgradePath = (name: '' | 'ready' | 'request' | 'log' | 'result'): string =>
  statePath('upgrade', name)

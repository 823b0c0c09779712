// How other `nose` commands reach the launcher. The socket also keeps a second launcher from starting.

import { Problem } from '../../shared/base/problem'
import { config } from '../../shared/config/config'
import { socketPath } from '../../shared/config/paths'

export type ServiceStatus = {
  name: string
  state: string
  pid: number | null
  uptime: number | null
  memory: number | null
  restarts: number
}
export type Overview = { services: ServiceStatus[]; bootstrap?: string; httpPort: number }

export const controlSocket = (): string => socketPath('health', 'launcher')

export const notRunning = (): Problem =>
  new Problem(`No fleet is running for ${config().state}`, 'Start it with: nose up')

export async function askLauncher<T>(path: string): Promise<T> {
  const response = await fetch(`http://launcher${path}`, { unix: controlSocket(), method: 'POST' }).catch(
    () => {
      throw notRunning()
    },
  )
  if (!response.ok) throw new Problem(await response.text())
  return response.json()
}

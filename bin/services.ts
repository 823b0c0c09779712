// List the services, with their state, uptime, memory and version.

import type { Row, ShapeDetails } from '@/shared/types'
import { fleetHealth } from '../shared/fleet/health'
import { withUnits } from '../shared/values/marks'
import { withFleet } from './lib/fleet'

export const shape: ShapeDetails = {
  examples: ['services', { code: 'services | where state = down', value: [] }],
}

export default async function (): Promise<Row[]> {
  return (await withFleet(fleetHealth)).map((row) => withUnits(row, { uptime: 'seconds', memory: 'bytes' }))
}

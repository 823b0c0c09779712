// List the apps that are on the internet. The status is "online", or says why not.

import type { Row, ShapeDetails } from '@/shared/types'
import { stateIds } from '../shared/projects/project-state'
import type { ShareStatus } from '../shared/protocol/messages'
import { withUnits } from '../shared/values/marks'
import { withFleet } from './lib/fleet'

export const shape: ShapeDetails = { examples: ['shares', 'shares | where status != online'] }

export default async function (): Promise<Row[]> {
  const shares = await withFleet(async (bus) => {
    // A project may have been removed or brought back on this very line.
    await bus.ask('tunnel', 'projects', stateIds(), 10_000)
    return bus.ask<ShareStatus[]>('tunnel', 'shares')
  })
  return shares.map(({ app, url, status, password, until }) =>
    withUnits(
      { app, url, status, ...(password && { password }), ...(until && { until }) },
      { until: 'date' },
    ),
  )
}

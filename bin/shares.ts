// List the apps that are on the internet. The status is "online", or says why not.

import type { Row, ShapeDetails } from '@/shared/types'
import type { ShareStatus } from '../shared/protocol/messages'
import { withUnits } from '../shared/values/marks'
import { askService } from './lib/fleet'

export const shape: ShapeDetails = { examples: ['shares', 'shares | where status != online'] }

export default async function (): Promise<Row[]> {
  const shares = await askService<ShareStatus[]>('tunnel', 'shares')
  return shares.map(({ app, url, status, password, until }) =>
    withUnits(
      { app, url, status, ...(password && { password }), ...(until && { until }) },
      { until: 'date' },
    ),
  )
}

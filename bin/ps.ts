// List the running processes.
// Under Docker, these are the ones in the terminal's own container.

import type { Row, ShapeDetails } from '@/shared/types'
import { listProcesses } from '../shared/base/processes'
import { withUnits } from '../shared/values/marks'

export const shape: ShapeDetails = {
  params: { long: { short: 'l', description: 'add the parent, user and command line' } },
  examples: [{ code: 'ps | sort memory reverse=true | head 5' }],
}

export default function (long = false): Row[] {
  return listProcesses().map(({ parent, user, command, ...brief }) =>
    withUnits(long ? { ...brief, parent, user, command } : brief, { memory: 'bytes' }),
  )
}

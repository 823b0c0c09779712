// List the session's variables and functions.

import type { Row, ShapeDetails } from '@/shared/types'
import { currentTask } from '../shared/shell/task'
import { typeOf } from '../shared/values/value'

export const shape: ShapeDetails = {
  examples: [{ code: 'x = 5; vars', value: [{ name: 'x', type: 'number', value: 5 }] }],
}

export default function (): Row[] {
  return currentTask()
    .session.variables.entries()
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, value]) => ({ name, type: typeOf(value), value }))
}

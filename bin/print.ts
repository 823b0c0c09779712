// Show a value at once, and give nil.

import type { ShapeDetails, Value } from '@/shared/types'
import { currentTask } from '../shared/shell/task'
import { toText } from '../shared/values/print'

export const shape: ShapeDetails = {
  examples: [{ code: '[1 2] | map fn n: print n; n * 2 end', value: [2, 4] }],
}

export default function (...value: Value[]): void | Promise<void> {
  return currentTask().show(value.length === 1 ? (value[0] ?? 'nil') : value.map(toText).join(' '))
}

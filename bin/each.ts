// Call a function for each item, and give nil.

import type { Stream } from '@/pipe'
import type { Fn, ShapeDetails } from '@/shared/types'
import { currentTask } from '../shared/shell/task'
import { isUnusedResult } from '../shared/values/marks'
import { andThen } from '../shared/values/value'

export const shape: ShapeDetails = {
  input: 'items',
  examples: [{ code: '[a b] | each fn name: touch name end; ls | get name', value: ['a', 'b'] }],
}

export default function (items: Stream, f: Fn): Promise<void> {
  // As in a loop, a command's result that nothing uses is shown.
  return items.each((item) =>
    andThen(f(item), (result) => (isUnusedResult(result) ? currentTask().show(result) : undefined)),
  )
}

// `each` and `reduce` never look inside what their function gives. So a list that the function appends to can
// stay a `Growing` one from call to call, which keeps `each fn x: l = l + [x] end` linear.

import { Data } from '../../../shared/values/marks'
import type { Value } from '../../../shared/values/value'
import { settled } from '../reef/growing'
import { isClosure } from '../reef/routine'
import { callClosure } from '../reef/run'

type Main = (...args: unknown[]) => unknown

/** Takes a built-in's function. */
export function keepingListsGrowing(name: string, main: Main): Main {
  if (name !== 'each' && name !== 'reduce') return main
  return async (items, f, ...rest) => {
    const result = await main(items, isClosure(f) ? (...args: Value[]) => callClosure(f, args) : f, ...rest)
    return result instanceof Data ? new Data(settled(result.value)) : result
  }
}

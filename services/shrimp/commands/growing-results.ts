// `each` and `reduce` never look inside what their function gives. So a list that the function appends to can
// stay a `Growing` one from call to call, which keeps `each fn x: l = l + [x] end` linear.

import { Data, isUnusedResult, markResult } from '../../../shared/values/marks'
import { andThen, type Value } from '../../../shared/values/value'
import { type Held, settled } from '../reef/growing'
import { isClosure } from '../reef/routine'
import { callClosure } from '../reef/run'

type Main = (...args: unknown[]) => unknown

/** `each` does show a command's result. */
const plainIfShown = (result: Held): Held =>
  isUnusedResult(result as Value) ? markResult(settled(result)) : result

/** Takes a built-in's function. */
export function keepingListsGrowing(name: string, main: Main): Main {
  if (name !== 'each' && name !== 'reduce') return main
  return async (items, f, ...rest) => {
    const call = !isClosure(f)
      ? f
      : name === 'each'
        ? (...args: Value[]) => andThen(callClosure(f, args), plainIfShown)
        : (...args: Value[]) => callClosure(f, args)
    const result = await main(items, call, ...rest)
    return result instanceof Data ? new Data(settled(result.value)) : result
  }
}

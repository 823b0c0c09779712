import { currentTask } from '../../../shared/shell/task'
import { MAX_SHOWN, viewList } from '../../../shared/shell/view'
import { asMarkup } from '../../../shared/values/marks'
import { Stream } from '../../../shared/values/stream'
import type { Input } from '../../../shared/values/text'
import { andThen, type Eventually, type Value } from '../../../shared/values/value'

/**
 * Reads a stream to its end for display, and returns what is still to be shown. A live stream's items are
 * shown as they arrive. Of any other, only the first are kept, so memory stays bounded.
 */
export async function drain(stream: Stream): Promise<Value> {
  if (stream.live) {
    const task = currentTask()
    await stream.each((item) => task.show(item))
    return null
  }
  const first: Value[] = []
  let total = 0
  await stream.each((item) => {
    if (++total <= MAX_SHOWN.lines) first.push(item)
  })
  if (total === first.length) return first
  const output = viewList(first, total)!
  return asMarkup(typeof output === 'string' ? { text: output } : output)
}

export const show = (result: Input): Eventually<void> =>
  andThen(result instanceof Stream ? drain(result) : result, (value) =>
    value === null ? undefined : currentTask().show(value),
  )

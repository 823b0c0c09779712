import { order } from './arithmetic'
import type { Stream } from './stream'
import { orderable } from './text-order'
import { isNumeric, type Value } from './value'

/** Texts are ordered together, as `sort` orders them. This many at a time keeps the memory bounded. */
const BATCH_TEXTS = 100_000

/** The least or the greatest item. Nil is left out, and so are empty cells and words among dates. */
export async function extreme(items: Stream, wanted: 'least' | 'greatest'): Promise<Value> {
  const sign = wanted === 'least' ? -1 : 1
  let texts = new Set<string>()
  function bestText(): string | undefined {
    const all = [...texts]
    const places = orderable(all)
    const keys = places.some(isNumeric) ? places.map((key) => (isNumeric(key) ? key : null)) : places
    let at = keys.findIndex((key) => key !== null)
    for (const [i, key] of keys.entries())
      if (key !== null && (sign > 0 ? key > keys[at]! : key < keys[at]!)) at = i
    return all[at]
  }

  let best: Value = null
  const take = (item: Value): void => {
    if (best === null || sign * order(item, best) > 0) best = item
  }
  await items.each((item) => {
    if (typeof item !== 'string') take(item)
    else if (texts.add(item).size >= BATCH_TEXTS) texts = new Set([bestText()!])
  })
  const text = bestText()
  if (text !== undefined) take(text)
  return best
}

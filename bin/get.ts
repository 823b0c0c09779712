// Give a record's field, a list's item, or a table's column.
// Items count from 0, and from the end if negative. A key such as address.city goes further in.

import { cellOf, needColumns, noSuchColumn } from '@/columns'
import { data, itemsOf } from '@/pipe'
import { Problem } from '@/problem'
import type { Input, ShapeDetails, Value } from '@/shared/types'
import { describe, isRow } from '@/values'

export const shape: ShapeDetails = {
  input: 'from',
  examples: [
    { code: '[[name=Ada] [name=Bo]] | get name', value: ['Ada', 'Bo'] },
    { code: '[a b c] | get 1', value: 'b' },
    { code: '[home=[city=Oslo]] | get home.city', value: 'Oslo' },
  ],
}

/** How many rows are searched for a path that only some of them have. */
const MAX_LOOKAHEAD = 100_000

async function get(from: Input, key: string): Promise<Input> {
  if (from === null) return null
  if (typeof from !== 'object' && typeof from !== 'string')
    throw new Problem(`Cannot get ${key} from ${describe(from)}`)
  if (isRow(from) && cellOf(from, key) !== undefined) return cellOf(from, key)!
  // In a table, tags.0 is the first item of the column tags, and not of each row's list.
  const picksItem = /\.-?\d+(?:\.|$)/.test(key)
  const hasColumn = (item: Value | undefined): boolean =>
    isRow(item) && (picksItem ? Object.hasOwn(item, key) : cellOf(item, key) !== undefined)
  const isIndex = /^-?\d+(?:\.|$)/.test(key)
  let looked = 0
  const [seen, items] = await itemsOf(from).peek(
    (item) => hasColumn(item) || isIndex || picksItem || !key.includes('.') || ++looked >= MAX_LOOKAHEAD,
  )
  const isColumn = hasColumn(seen.at(-1))
  // A step at a time, which also finds a column of a table inside, as in items.name.
  if (!isColumn && key.includes('.')) {
    const dot = key.indexOf('.')
    return get(await get(isRow(from) ? from : items, key.slice(0, dot)), key.slice(dot + 1))
  }
  if (isRow(from)) throw noSuchColumn(key, [from])
  if (isColumn || !isIndex) return (await needColumns(items, [key])).map((row) => cellOf(row, key) ?? null)
  return cellOf(await (key.startsWith('-') ? items : items.take(Number(key) + 1)).toList(), key) ?? null
}

export default async function (from: Input, key: string): Promise<unknown> {
  return data(await get(from, key))
}

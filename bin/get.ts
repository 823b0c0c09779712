// Give a record's field, a list's item, or a table's column.
// Items count from 0, and from the end if negative. A key such as address.city goes further in.

import { data } from '@/pipe'
import type { Input, ShapeDetails } from '@/shared/types'
import { needColumns, noSuchColumn } from '../shared/values/columns'
import { describe } from '../shared/values/print'
import { itemsOf } from '../shared/values/text'
import { isRow, partOf } from '../shared/values/value'
import { isOneRow } from './lib/items'

export const shape: ShapeDetails = {
  input: 'from',
  examples: [
    { code: '[[name=Ada] [name=Bo]] | get name', value: ['Ada', 'Bo'] },
    { code: '[a b c] | get 1', value: 'b' },
    { code: '[home=[city=Oslo]] | get home.city', value: 'Oslo' },
  ],
}

async function get(from: Input, key: string): Promise<Input> {
  if (from === null) return null
  if (typeof from !== 'object' && typeof from !== 'string') throw `Cannot get ${key} from ${describe(from)}`
  const [[first], items] = await itemsOf(from).peek(() => true)
  const isColumn = isRow(first) && Object.hasOwn(first, key)
  if (!isColumn && key.includes('.')) {
    const dot = key.indexOf('.')
    return get(await get(isOneRow(from) ? from : items, key.slice(0, dot)), key.slice(dot + 1))
  }
  if (isOneRow(from)) {
    if (!isColumn) throw noSuchColumn(key, [from])
    return from[key]!
  }
  if (isColumn || !/^-?\d+$/.test(key))
    return (await needColumns(items, [key])).map((row) => partOf(row, key) ?? null)
  return partOf(await (key.startsWith('-') ? items : items.take(Number(key) + 1)).toList(), key) ?? null
}

export default async function (from: Input, key: string): Promise<unknown> {
  return data(await get(from, key))
}

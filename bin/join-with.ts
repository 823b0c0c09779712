// Join a table with another, where their rows have the same value in a column.
// A number matches its digits as text, and nil matches nothing. A second column of one name gets "-2".

import { cellOf, columnsOf, needColumns } from '@/columns'
import { itemsOf, Stream } from '@/pipe'
import type { Row, ShapeDetails, Value } from '@/shared/types'
import { notice } from '@/terminal'
import { checkRow, isNumeric, keyFor, makeRow } from '@/values'

export const shape: ShapeDetails = {
  input: 'rows',
  params: {
    otherColumn: { description: 'if the other table has another name for it' },
    left: { short: 'l', description: 'keep the rows that have no match' },
  },
  examples: [
    {
      code: '[[id=1 n=5] [id=2 n=6]] | join-with [[id=1 town=Oslo]] id',
      value: [{ id: 1, n: 5, town: 'Oslo' }],
    },
    { code: '[[shop=2]] | join-with --left [[id=1 town=Oslo]] shop id', value: [{ shop: 2, town: null }] },
  ],
}

function keyOf(row: Row, column: string): unknown {
  const cell = cellOf(row, column) ?? null
  return cell === null || cell === '' ? undefined : keyFor(isNumeric(cell) ? String(cell) : cell)
}

const loosely = (key: unknown): string =>
  String(key)
    .trim()
    .toLowerCase()
    .replace(/^0+(?=\d)/, '')

export default async function (
  rows: Stream,
  other: Value,
  column: string,
  otherColumn: string = column,
  left = false,
): Promise<Stream> {
  const others = (await (await needColumns(itemsOf(other), [otherColumn])).toList()).map(checkRow)
  const byKey = Map.groupBy(others, (row) => keyOf(row, otherColumn))
  byKey.delete(undefined)
  const added = columnsOf(others).filter((name) => name !== otherColumn)

  function join(row: Row, match: Row): Row {
    const fields = new Map(Object.entries(row))
    for (const name of added) {
      let free = name
      for (let n = 2; fields.has(free) || (free !== name && added.includes(free)); n++) free = `${name}-${n}`
      fields.set(free, cellOf(match, name) ?? null)
    }
    return makeRow([...fields])
  }

  let alike: Map<string, unknown> | undefined
  let hasTold = false
  function unmatched(key: unknown): Row[] {
    alike ??= new Map([...byKey.keys()].map((its) => [loosely(its), its]))
    const near = key === undefined || hasTold ? undefined : alike.get(loosely(key))
    if (near !== undefined) {
      hasTold = true
      notice(
        `join-with: "${key}" does not match "${near}". Clean both columns first, with number, trim or downcase.`,
      )
    }
    return left ? [{}] : []
  }

  return (await needColumns(rows, [column])).map(checkRow).flatMap((row) => {
    const key = keyOf(row, column)
    const matches = byKey.get(key) ?? unmatched(key)
    return Stream.of<Value>(matches.map((match) => join(row, match)))
  })
}

// Draw a table or a list of numbers.
// It draws bars, or a line where there are many points. By default, the first column that holds
// numbers gives the values, and the first other column the labels.

import type { CommandOutput, ShapeDetails, Value } from '@/shared/types'
import { noSuchColumn } from '../shared/values/columns'
import { toText } from '../shared/values/print'
import { columnsOf, isNumeric, isRow, partOf } from '../shared/values/value'
import { barChart, lineChart, MAX_BARS } from './lib/charts'
import { numberIn } from './lib/items'

export const shape: ShapeDetails = {
  input: 'items',
  params: { line: { short: 'l', description: 'draw a line however few the points are' } },
  examples: [
    {
      code: 'open spend.csv | group-by shop | chart key count',
      files: { 'spend.csv': 'shop,amount\nDeli,30\n' },
    },
    { code: 'range 0 60 | map fn x: x * x end | chart' },
  ],
}

export default function (items: Value[], label?: string, value?: string, line = false): CommandOutput {
  if (items.length === 0) throw 'There is nothing to chart'
  const rows = items.map((item, i) => (isRow(item) ? item : { item: i + 1, value: item }))
  const columns = columnsOf(rows)
  for (const name of [label, value])
    if (name !== undefined && !columns.includes(name)) throw noSuchColumn(name, rows)

  const numeric = columns.filter((name) => rows.some((row) => isNumeric(partOf(row, name))))
  const labels = label ?? columns.find((name) => !numeric.includes(name)) ?? columns[0]!
  const values = value ?? numeric.find((name) => name !== labels) ?? numeric[0]
  if (values === undefined) throw `There are no numbers to chart. The columns are: ${columns.join(', ')}`

  const points = rows.flatMap((row) => {
    const amount = partOf(row, values) ?? null
    return amount === null
      ? []
      : { label: toText(partOf(row, labels) ?? ''), value: Number(numberIn(amount)) }
  })
  if (points.length === 0) throw `The column ${values} is empty`
  return (line || points.length > MAX_BARS ? lineChart : barChart)(points, `${values} by ${labels}`)
}

// Draw a table or a list of numbers.
// It draws bars, or a line where there are many points. By default, the first column that holds
// numbers gives the values, and the first other column the labels.

import { cellOf, columnsOf, noSuchColumn } from '@/columns'
import { Problem } from '@/problem'
import type { CommandOutput, ShapeDetails, Value } from '@/shared/types'
import { checkNumber, isNumeric, isRow, toText } from '@/values'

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

type Point = { label: string; value: number }

/** More bars than this no longer fit on a screen. */
const MAX_BARS = 40
const [WIDTH, FONT] = [880, 12]
const COLOURS = ['cyan', 'yellow', 'light-green', 'light-red', 'light-grey']

export default function (items: Value[], label?: string, value?: string, line = false): CommandOutput {
  if (items.length === 0) throw new Problem('There is nothing to chart')
  const rows = items.map((item, i) => (isRow(item) ? item : { item: i + 1, value: item }))
  const columns = columnsOf(rows)
  for (const name of [label, value])
    if (name !== undefined && rows.every((row) => cellOf(row, name) === undefined))
      throw noSuchColumn(name, rows)

  const numeric = columns.filter((name) => rows.some((row) => isNumeric(cellOf(row, name))))
  const labels = label ?? columns.find((name) => !numeric.includes(name)) ?? columns[0]!
  const values = value ?? numeric.find((name) => name !== labels) ?? numeric[0]
  if (values === undefined)
    throw new Problem(`There are no numbers to chart. The columns are: ${columns.join(', ')}`)

  const points = rows.flatMap((row) => {
    const amount = cellOf(row, values) ?? null
    return amount === null
      ? []
      : { label: toText(cellOf(row, labels) ?? ''), value: Number(checkNumber(amount)) }
  })
  if (points.length === 0) throw new Problem(`The column ${values} is empty`)
  return (line || points.length > MAX_BARS ? lineChart : barChart)(points, `${values} by ${labels}`)
}

const shorten = (text: string, room: number): string =>
  text.length > room ? `${text.slice(0, room - 1).toWellFormed()}…` : text

const figure = (value: number): string => String(Number(value.toPrecision(Math.abs(value) < 1e5 ? 6 : 15)))

function extent(points: Point[], start: number): [low: number, span: number] {
  const low = points.reduce((least, { value }) => Math.min(least, value), start)
  return [low, points.reduce((most, { value }) => Math.max(most, value), start) - low || 1]
}

function barChart(points: Point[], title: string): CommandOutput {
  const [low, span] = extent(points, 0)
  const labels = points.map(({ label }) => shorten(label.replace(/\s/g, ' '), 22))
  const labelWidth = Math.max(...labels.map(({ length }) => length))
  const left = (labelWidth + 1) * FONT
  const room = WIDTH - left - (Math.max(...points.map(({ value }) => figure(value).length)) + 1) * FONT
  const x = (value: number): number => left + ((value - low) / span) * room

  const picture = (
    <svg class="chart" role="img" aria-label={title} viewBox={`0 0 ${WIDTH} ${points.length * 22}`}>
      {points.map(({ value }, i) => (
        <g transform={`translate(0 ${i * 22})`}>
          <text y="16">{labels[i]}</text>
          <rect
            x={x(Math.min(value, 0))}
            y="2"
            width={Math.max(1, Math.abs(x(value) - x(0)))}
            height="16"
            fill={`var(--${COLOURS[i % COLOURS.length]})`}
          />
          <text x={x(Math.max(value, 0)) + 8} y="16">
            {figure(value)}
          </text>
        </g>
      ))}
    </svg>
  )
  const bar = (value: number): string =>
    (value < 0 ? '░' : '█').repeat(Math.round((Math.abs(value) / span) * 40))
  const text = points
    .map(({ value }, i) => `${labels[i]!.padEnd(labelWidth)} ${bar(value)} ${figure(value)}`)
    .join('\n')
  return { html: String(picture), text }
}

/** At most two points for each of `slots` stretches: its lowest and its highest, so that no spike is lost. */
function thin(points: Point[], slots: number): [index: number, value: number][] {
  const stride = Math.ceil(points.length / slots)
  return Array.from({ length: Math.ceil(points.length / stride) }, (_, n): [number, number][] => {
    const stretch = points.slice(n * stride, (n + 1) * stride)
    const [low, span] = extent(stretch, stretch[0]!.value)
    return stretch.every(({ value }) => value === low)
      ? [[n * stride, low]]
      : [
          [n * stride, low],
          [n * stride, low + span],
        ]
  }).flat()
}

function lineChart(points: Point[], title: string): CommandOutput {
  const [low, span] = extent(points, points[0]!.value)
  const [bottom, top] = [figure(low), figure(low + span)]
  const left = (Math.max(bottom.length, top.length) + 1) * FONT
  const place = ([index, value]: [number, number]): string =>
    `${(left + (index / Math.max(1, points.length - 1)) * (WIDTH - left - 4)).toFixed(1)},${(210 - ((value - low) / span) * 200).toFixed(1)}`
  const [first, last] = [points[0]!, points.at(-1)!].map(({ label }) => shorten(label, 30))

  const picture = (
    <svg class="chart" role="img" aria-label={title} viewBox={`0 0 ${WIDTH} 240`}>
      <path d={`M${left} 6V214H${WIDTH}`} fill="none" stroke="currentColor" />
      <polyline
        points={thin(points, WIDTH / 2)
          .map(place)
          .join(' ')}
        fill="none"
        stroke="var(--yellow)"
        stroke-width="3"
        stroke-linecap="square"
      />
      <text y="16">{top}</text>
      <text y="214">{bottom}</text>
      <text x={left} y="236">
        {first}
      </text>
      <text x={WIDTH} y="236" text-anchor="end">
        {last}
      </text>
    </svg>
  )
  const spark = thin(points, 36).map(([, value]) => '▁▂▃▄▅▆▇█'[Math.round(((value - low) / span) * 7)])
  return {
    html: String(picture),
    text: `${spark.join('')}\n${title}: ${bottom} to ${top}, from ${first} to ${last}`,
  }
}

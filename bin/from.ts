// Parse text as json, jsonl, csv, tsv, yaml or toml.

import { fromFormat } from '@/formats'
import { data } from '@/pipe'
import type { Name, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'text',
  params: {
    raw: { short: 'r', description: 'keep every CSV cell as text' },
    header: { description: 'whether the table starts with its column names' },
    skip: { description: 'how many lines there are above the table' },
    separator: { description: 'the character between cells, or tab' },
    decimal: { description: 'the decimal mark' },
    dates: { description: 'the order of day, month and year' },
  },
  examples: [{ code: `'{"a": [1, 2]}' | from json | get a`, value: [1, 2] }],
}

export default async function (
  text: string,
  format: Name,
  raw = false,
  header?: boolean,
  skip?: number,
  separator?: string,
  decimal?: '.' | ',',
  dates?: 'dmy' | 'mdy' | 'ymd',
): Promise<unknown> {
  return data(await fromFormat(format, text, { raw, header, skip, separator, decimal, dates }))
}

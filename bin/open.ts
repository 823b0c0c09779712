// Read a file as data: CSV, TSV, xlsx, SQLite, JSON, JSON Lines, YAML or TOML, by its extension.
// Anything else is read as text. A database gives a record of its tables.

import { data } from '@/pipe'
import type { Path, ShapeDetails } from '@/shared/types'
import { readValue } from './lib/files/read'

export const shape: ShapeDetails = {
  params: {
    raw: { short: 'r', description: 'keep every cell of a table as it is, and give other formats unparsed' },
    encoding: { description: 'for a file that is neither Unicode nor Windows-1252, such as gbk' },
    header: { description: 'whether the table starts with its column names' },
    skip: { description: 'how many lines there are above the table' },
    separator: { description: 'the character between cells, or tab' },
    decimal: { description: 'the decimal mark' },
    dates: { description: 'the order of day, month and year' },
    sheet: { description: 'the name or number of a sheet in a spreadsheet' },
    table: { description: 'the name of a table in a database' },
  },
  examples: [
    {
      code: 'open spend.csv | get amount',
      files: { 'spend.csv': 'shop;amount\nBakery;3,50\n' },
      value: [3.5],
    },
    {
      code: 'open bank.csv dates=dmy | get day',
      files: { 'bank.csv': 'day,amount\n01/02/2026,5\n' },
      value: ['2026-02-01'],
    },
    { code: 'open settings.toml | get theme', files: { 'settings.toml': 'theme = "blue"' }, value: 'blue' },
  ],
}

export default async function (
  path: Path,
  raw = false,
  encoding?: string,
  header?: boolean,
  skip?: number,
  separator?: string,
  decimal?: '.' | ',',
  dates?: 'dmy' | 'mdy' | 'ymd',
  sheet?: string,
  table?: string,
): Promise<unknown> {
  return data(await readValue(path, { raw, encoding, header, skip, separator, decimal, dates, sheet, table }))
}

// Read a file as data: JSON, JSON Lines, CSV, TSV, YAML or TOML, by its extension.
// Anything else is read as text.

import { data } from '@/pipe'
import type { Path, ShapeDetails } from '@/shared/types'
import { formatOfPath, parseAs } from '../shared/formats'
import { inspectText, readExactly } from '../shared/text/read'

export const shape: ShapeDetails = {
  params: {
    raw: { short: 'r', description: 'keep every CSV cell as text, and give other formats unparsed' },
    encoding: { description: 'for a file that is neither Unicode nor Windows-1252, such as gbk' },
  },
  examples: [
    {
      code: 'open spend.csv | get amount',
      files: { 'spend.csv': 'shop;amount\nBakery;3,50\n' },
      value: [3.5],
    },
    { code: 'open settings.toml | get theme', files: { 'settings.toml': 'theme = "blue"' }, value: 'blue' },
  ],
}

export default async function (path: Path, raw = false, encoding?: string): Promise<unknown> {
  const text = await readExactly(await inspectText(path), encoding)
  const format = formatOfPath(path)
  const isParsed = format && (!raw || format === 'csv' || format === 'tsv')
  return isParsed ? data(await parseAs(format, text, raw, path)) : text
}

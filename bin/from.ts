// Parse text as json, jsonl, csv, tsv, yaml or toml.

import { fromFormat } from '@/formats'
import { data } from '@/pipe'
import type { Name, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'text',
  params: { raw: { short: 'r', description: 'keep every CSV cell as text' } },
  examples: [{ code: `'{"a": [1, 2]}' | from json | get a`, value: [1, 2] }],
}

export default async function (text: string, format: Name, raw = false): Promise<unknown> {
  return data(await fromFormat(format, text, { raw }))
}

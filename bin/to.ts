// Write a value as json, jsonl, csv, tsv, yaml or toml text.

import { toFormat } from '@/formats'
import type { Name, ShapeDetails, Value } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'value',
  examples: [{ code: '[name=Ada age=36] | to yaml', value: 'name: Ada\nage: 36\n' }],
}

export default function (value: Value, format: Name): Promise<string> {
  return toFormat(format, value)
}

// Write a value as json, jsonl, csv, tsv, yaml or toml text.

import type { Name, ShapeDetails, Value } from '@/shared/types'
import { loadFormat } from '../shared/formats'

export const shape: ShapeDetails = {
  input: 'value',
  examples: [{ code: '[name=Ada age=36] | to yaml', value: 'name: Ada\nage: 36\n' }],
}

export default async function (value: Value, format: Name): Promise<string> {
  return (await loadFormat(format)).write(value)
}

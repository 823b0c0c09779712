// JSON, JSON Lines, CSV, TSV, YAML and TOML, as the `from` and `to` commands read and write them.

import { loadFormat, parseAs } from '../formats'
import type { Value } from '../values/value'

/** `raw` keeps every CSV cell as text. */
export const fromFormat = (format: string, text: string, { raw = false } = {}): Promise<Value> =>
  parseAs(format, text, raw)

export const toFormat = async (format: string, value: Value): Promise<string> =>
  (await loadFormat(format)).write(value)

// JSON, JSON Lines, CSV, TSV, YAML and TOML, as the `from` and `to` commands read and write them.

import { formatNamed, isSeparated, loadFormat, parseAs, refuseOptions } from '../formats'
import type { TableOptions } from '../formats/format'
import type { Value } from '../values/value'

/** The options are those of `from`. `raw` keeps every CSV cell as text. */
export async function fromFormat(
  format: string,
  text: string,
  { raw, ...layout }: TableOptions = {},
): Promise<Value> {
  if (formatNamed(format) && !isSeparated(formatNamed(format))) refuseOptions(layout, format)
  return parseAs(format, text, { raw, ...layout })
}

export const toFormat = async (format: string, value: Value): Promise<string> =>
  (await loadFormat(format)).write(value)

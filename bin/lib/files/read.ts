// Reading a file as data, for `open`.

import { formatOfPath, isSeparated, parseAs, readingOf, refuseOptions } from '../../../shared/formats'
import { checkText, inspect, readExactly } from '../../../shared/text/read'
import type { Value } from '../../../shared/values/value'
import { isDatabase, isDatabaseName, isWorkbookName, noteOpening, type Opening } from './opened'

export async function readValue(path: string, opening: Opening): Promise<Value> {
  const { raw, encoding, sheet, table, ...layout } = opening
  const file = await inspect(path)
  noteOpening(path, opening)
  if (isDatabase(file.start) || (file.size === 0 && isDatabaseName(path))) {
    refuseOptions({ encoding, sheet, ...layout }, 'a database')
    return (await import('../../../shared/formats/sqlite/tables')).readDatabase(path, table)
  }
  if (isWorkbookName(path) && file.isBinary) {
    refuseOptions({ encoding, table, separator: layout.separator }, 'a spreadsheet')
    return (await import('../../../shared/formats/xlsx/read')).readXlsx(path, sheet, readingOf(opening, path))
  }

  // An option for tables says that a file such as export.txt holds one.
  const format =
    formatOfPath(path) ?? (Object.values(layout).some((given) => given !== undefined) ? 'csv' : undefined)
  refuseOptions(isSeparated(format) ? { sheet, table } : { sheet, table, ...layout }, path)
  const { text } = await readExactly(checkText(file), encoding)
  return format && (!raw || isSeparated(format)) ? parseAs(format, text, opening, path) : text
}

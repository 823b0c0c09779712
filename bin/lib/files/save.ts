// Chooses how `save` writes to a path: as a table in a database, a sheet in a workbook, or text.

import { parse } from 'node:path'
import { writeAtomic } from '../../../shared/base/files'
import { Problem } from '../../../shared/base/problem'
import { readingOf, refuseOptions } from '../../../shared/formats'
import { rowsIn } from '../../../shared/formats/table/rows'
import { collect, type Input } from '../../../shared/values/text'
import { isRow, type Value } from '../../../shared/values/value'
import { isDatabase, isDatabaseName, isWorkbookName, openingOf } from './opened'
import { lstatIfThere } from './tree'
import { appendValue, writeValue } from './write'

export type Saving = { force: boolean; append: boolean; sheet?: string; table?: string }

/** A record of tables, as `open` gives for a database, is saved as those tables. */
function tablesIn(value: Value, name: string, isNamed: boolean): [string, Value][] {
  const isTables =
    !isNamed && isRow(value) && Object.values(value).every((rows) => Array.isArray(rows) && rows.every(isRow))
  return isTables ? Object.entries(value) : [[name, value]]
}

export async function saveTo(
  path: string,
  input: Input,
  { force, append, sheet, table }: Saving,
): Promise<void> {
  const existing = await lstatIfThere(path)
  const file = Bun.file(path)
  const hasContent = file.size > 0 && Number.isFinite(file.size) && (await file.exists())
  const opening = hasContent ? openingOf(path) : undefined
  const holdsDatabase = hasContent && isDatabase(await file.slice(0, 16).bytes())
  const isBinaryName = isDatabaseName(path) || isWorkbookName(path)
  const value = isBinaryName || holdsDatabase ? await collect(input) : input
  const isText =
    typeof value === 'string' ||
    (Array.isArray(value) && value.length > 0 && !value.some(isRow) && isDatabaseName(path))

  if (holdsDatabase || (isDatabaseName(path) && !isText)) {
    refuseOptions({ sheet }, 'a database')
    const { saveTables } = await import('../../../shared/formats/sqlite/tables')
    const tables = tablesIn(value as Value, table ?? opening?.table ?? parse(path).name, table !== undefined)
    await saveTables(
      path,
      tables.map(([name, rows]) => [name, rowsIn(rows, 'A database')]),
      { force, append },
    )
  } else if (isWorkbookName(path) && !isText) {
    refuseOptions({ table }, 'a spreadsheet')
    if (/m$/i.test(path))
      throw new Problem('A spreadsheet with macros cannot be written', 'Use a name that ends in .xlsx.')
    const { workbookWith } = await import('../../../shared/formats/xlsx/write')
    const isReplaced = force && hasContent && (await file.slice(0, 2).text()) !== 'PK'
    const saving = { sheet: sheet ?? opening?.sheet, exists: hasContent && !isReplaced, force, append }
    await writeAtomic(path, await workbookWith(path, value as Value, saving, readingOf(opening ?? {}, path)))
  } else {
    refuseOptions({ sheet, table }, path)
    if (existing && !force && !append)
      throw new Problem(
        `${path} exists already`,
        'To overwrite it, add force=true. To add to it, append=true.',
      )
    await (append && hasContent ? appendValue(path, value) : writeValue(path, value, hasContent))
  }
}

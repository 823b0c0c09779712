import { progress } from '../../shell/task'
import { pauseIfDue } from '../../values/pace'
import type { Reading } from '../format'
import { type Column, settleColumns } from '../table/columns'
import { findLayout, type Layout } from '../table/layout'
import { IS_PHONE, IS_VERSION } from '../table/numbers'
import { findDialect } from './dialect'
import { cellTexts, plainNumbers } from './extract'
import { unguard } from './formulas'
import { Grid } from './grid'

export type Csv = Layout & { grid: Grid; columns: Column[] }

/** Characters scanned between pauses, in which Ctrl-C is noticed. */
const CHUNK = 1 << 18

export async function readCsv(source: string, usual: string, reading: Reading): Promise<Csv> {
  // DOS ends a file with Ctrl-Z.
  const text = source.endsWith('\x1a') ? source.slice(0, -1) : source
  const { from, ...dialect } = findDialect(text, usual, reading)
  const grid = new Grid(text, dialect, from)
  for (let done = 0; done < text.length; await pauseIfDue()) {
    done = grid.scan(CHUNK)
    grid.check(reading.skip)
    progress('Reading rows', done, text.length)
  }

  const layout = findLayout(grid, reading)
  const columns: Column[] = []
  for (const [i, name] of layout.names.entries()) {
    const numbers =
      !reading.raw && !IS_VERSION.test(name) && !IS_PHONE.test(name) && plainNumbers(grid, layout.body, i)
    const isPlain = numbers && (!numbers.mark || !reading.decimal || numbers.mark === reading.decimal)
    columns.push(
      isPlain ? { name, ...numbers, isSettled: true } : { name, values: cellTexts(grid, layout.body, i) },
    )
    await pauseIfDue()
  }
  if (!reading.raw) await settleColumns(columns, dialect.separator, reading)

  // A line break in a cell is the same whichever system saved the file.
  const mendsBreaks = !reading.raw && grid.lineEnd !== '\n' && text.includes('"')
  // Exports write ="007" so that a spreadsheet keeps the zeros.
  const hasWrappers = !reading.raw && text.includes('"') && text.includes('="')
  const mend = (cell: string): string =>
    (hasWrappers ? /^="([^"]*)"$/.exec(cell)?.[1] : undefined) ??
    unguard(mendsBreaks ? cell.replace(/(?<!\r)\r+\n|\r/g, '\n') : cell)
  if (mendsBreaks || hasWrappers || text.includes("'"))
    for (const column of columns.filter(({ isSettled }) => !isSettled))
      column.values = column.values.map((cell) => (typeof cell === 'string' ? mend(cell) : cell))
  return { ...layout, grid, columns }
}

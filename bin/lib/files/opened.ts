// What `open` and `save` share: what kind a file is, and the options that it was opened with.

import { realpathSync } from 'node:fs'
import type { TableOptions } from '../../../shared/formats/format'
import { Memory } from '../../../shared/formats/memory'

export type Opening = TableOptions & { encoding?: string; sheet?: string; table?: string }

/** So that saving reads the file as opening did, without the options being given again. */
const openings = new Memory<Opening>()

export const noteOpening = (path: string, options: Opening): void => openings.set(realpathSync(path), options)
export const openingOf = (path: string): Opening | undefined => openings.get(realpathSync(path))

export const isWorkbookName = (path: string): boolean => /\.xls[xm]$/i.test(path)
export const isDatabaseName = (path: string): boolean => /\.(?:db|db3|sqlite3?)$/i.test(path)
export const isDatabase = (start: Uint8Array): boolean =>
  Buffer.from(start.subarray(0, 16)).toString() === 'SQLite format 3\0'

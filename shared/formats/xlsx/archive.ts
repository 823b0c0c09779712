// An xlsx file is a ZIP archive of XML. It is measured here before the library builds anything from it.

import { Unzip, UnzipInflate, unzipSync, zipSync } from 'fflate'
import { Problem } from '../../base/problem'
import { pauseIfDue } from '../../values/pace'
import { formatSize, plural } from '../../values/print'

/** About three million cells, which as values take half of a runner's memory. */
export const MAX_UNPACKED_BYTES = 150_000_000
/** The library fills in every empty cell up to the farthest one. */
const MAX_SHEET_CELLS = 20_000_000
/** Packed bytes taken at a time. They unpack to at most a thousand times as many. */
const STEP_BYTES = 8192

const tooLarge = (): Problem =>
  new Problem(
    `The spreadsheet is too large: the limit is ${formatSize(MAX_UNPACKED_BYTES)} once unpacked`,
    'Save the sheet as CSV, and open that.',
  )

const isXml = (name: string): boolean => /\.(?:xml|rels)$/.test(name)

async function unpack(bytes: Uint8Array): Promise<Record<string, Buffer>> {
  let size = 0
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (isXml(name)) size += originalSize
      return false
    },
  })
  if (size > MAX_UNPACKED_BYTES) throw tooLarge()

  // The stated sizes may be wrong, so what comes out is counted too.
  size = 0
  const parts = new Map<string, Uint8Array[]>()
  const unzip = new Unzip((file) => {
    if (!isXml(file.name)) return
    const chunks: Uint8Array[] = []
    parts.set(file.name, chunks)
    file.ondata = (error, chunk) => {
      if (error) throw error
      size += chunk.length
      if (size > MAX_UNPACKED_BYTES) throw tooLarge()
      chunks.push(chunk)
    }
    file.start()
  })
  unzip.register(UnzipInflate)
  for (let at = 0; at < bytes.length; at += STEP_BYTES) {
    unzip.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length)
    await pauseIfDue()
  }
  return Object.fromEntries([...parts].map(([name, chunks]) => [name, Buffer.concat(chunks)]))
}

/** How many cells a sheet spans, from the first to the farthest. */
function extentOf(xml: string): number {
  let [rows, columns] = [0, 1]
  for (const [, letters = '', row] of xml.matchAll(/\sr\s*=\s*["']([A-Z]*)(\d+)["']/g)) {
    rows = Math.max(rows, Number(row))
    columns = Math.max(
      columns,
      [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0),
    )
  }
  return rows * columns
}

/** The same workbook with only what was measured in it, unpacked. */
export async function checkedWorkbook(bytes: Uint8Array): Promise<{ archive: Buffer; hasFormulas: boolean }> {
  const parts = await unpack(bytes)
  let hasFormulas = false
  let cells = 0
  for (const part of Object.values(parts).filter((xml) => xml.includes('sheetData'))) {
    const xml = part.toString('latin1')
    hasFormulas ||= /<(?:\w+:)?f[ >]/.test(xml)
    cells += extentOf(xml)
    if (cells > MAX_SHEET_CELLS)
      throw new Problem(
        `The spreadsheet is too large: the limit is ${plural(MAX_SHEET_CELLS, 'cell')}, with the empty ones between`,
        'Delete any stray cell far from the table.',
      )
  }
  return { archive: Buffer.from(zipSync(parts, { level: 0 })), hasFormulas }
}

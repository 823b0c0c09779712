// The end of a file, and what is added to it later.

import { open, stat } from 'node:fs/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { ifMissing, Problem } from '../base/problem'
import { currentTask } from '../shell/task'
import { MAX_TEXT_LENGTH } from '../values/arithmetic'
import { formatSize } from '../values/print'
import { Stream } from '../values/stream'
import {
  CHUNK_BYTES,
  inspect,
  lastLineEnd,
  linesIn,
  lineTooLong,
  MAX_LINE_BYTES,
  type Opened,
  readAt,
} from './read'

/** Polling sees replaced files and network disks, which watching misses. */
const POLL_MS = 100

/** Reads backwards in growing steps, so the file's size does not matter. */
export async function readLastLines(opened: Opened, count: number): Promise<string[]> {
  await using file = await open(opened.path)
  for (let span = CHUNK_BYTES; span < MAX_TEXT_LENGTH * 2; span *= 4) {
    // A multiple of four never splits a UTF-16 or UTF-32 unit.
    const from = Math.max(opened.mark, Math.floor((opened.size - span) / 4) * 4)
    const bytes = await readAt(file, from, opened.size - from)
    const partial =
      from > opened.mark && opened.encoding === 'utf-8' ? bytes.findIndex((byte) => byte < 0x80) : 0
    const lines = linesIn(bytes.subarray(Math.max(partial, 0)), opened)
    if (lines.length > count || from === opened.mark) return lines.slice(Math.max(0, lines.length - count))
    if (lines.length <= 1 && span > MAX_LINE_BYTES) throw lineTooLong(opened.path)
  }
  throw new Problem(`The last ${count} lines of ${opened.path} are more than ${formatSize(MAX_TEXT_LENGTH)}`)
}

async function* growth(first: Opened, count: number, signal: AbortSignal): AsyncGenerator<string[]> {
  let opened = first
  let file = await open(opened.path)
  try {
    let position = opened.size
    let held = Buffer.alloc(0)
    yield await readLastLines(opened, count)
    for (;;) {
      const bytes = await readAt(file, position, CHUNK_BYTES)
      position += bytes.length
      held = Buffer.concat([held, bytes])
      const end = lastLineEnd(held, opened)
      yield linesIn(held.subarray(0, end), opened)
      held = held.subarray(end)
      if (held.length > MAX_LINE_BYTES) throw lineTooLong(opened.path)
      if (bytes.length > 0) continue

      // The old file has been read to its end, so nothing is missed if it has been replaced.
      const now = await stat(opened.path).catch(ifMissing)
      if (now && (now.ino !== (await file.stat()).ino || now.size < position)) {
        yield linesIn(held, opened)
        await file.close()
        opened = await inspect(opened.path)
        file = await open(opened.path)
        position = opened.mark
        held = Buffer.alloc(0)
      } else await sleep(POLL_MS, undefined, { signal })
    }
  } finally {
    await file.close()
  }
}

/** The last lines, and then every new one until the line is cancelled. */
export const followLines = (opened: Opened, count: number): Stream<string> =>
  Stream.batches(growth(opened, count, currentTask().signal), true)

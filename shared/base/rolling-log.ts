// A log that is capped on disk: when the file is full it becomes the `.old` one, and a new one starts.

import { appendFileSync, renameSync, statSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { ifMissing } from './problem'

/** The size limit for each of the two files. */
export const MAX_LOG_BYTES = 1_000_000
const FOLLOW_MS = 100

/** Never throws: on a full disk the lines are dropped. */
export function appendLog(file: string, lines: string[]): void {
  try {
    if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) > MAX_LOG_BYTES)
      renameSync(file, `${file}.old`)
    appendFileSync(file, `${lines.join('\n')}\n`, { mode: 0o640 })
  } catch {}
}

/** A reader's position in the log. */
type Mark = { inode: number; offset: number }

async function readFrom(path: string, from?: Mark): Promise<{ lines: string[]; mark?: Mark }> {
  await using file = await open(path).catch(ifMissing)
  if (!file) return { lines: [] }
  const { ino, size } = await file.stat()
  const start = from?.inode === ino && from.offset <= size ? from.offset : 0
  const { buffer } = await file.read(Buffer.alloc(size - start), 0, size - start, start)
  const end = buffer.lastIndexOf(10) + 1
  return {
    lines: buffer.toString('utf8', 0, end).split('\n').slice(0, -1),
    mark: { inode: ino, offset: start + end },
  }
}

export async function readLog(file: string): Promise<{ lines: string[]; mark?: Mark }> {
  const [old, current] = [await readFrom(`${file}.old`), await readFrom(file)]
  return { lines: [...old.lines, ...current.lines], mark: current.mark }
}

export async function* followLog(
  file: string,
  from: Mark | undefined,
  signal?: AbortSignal,
): AsyncGenerator<string[]> {
  for (let mark = from; ; await Bun.sleep(FOLLOW_MS)) {
    signal?.throwIfAborted()
    const next = await readFrom(file, mark)
    if (mark && next.mark && next.mark.inode !== mark.inode) yield (await readFrom(`${file}.old`, mark)).lines
    mark = next.mark ?? mark
    yield next.lines
  }
}

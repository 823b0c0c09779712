// The lines typed in the terminal, one JSON string to a line. A line cut off by a power cut is skipped.

import { appendFile, readFile, stat } from 'node:fs/promises'
import { writeAtomic } from '../base/files'
import { ifMissing } from '../base/problem'
import { Queue } from '../base/queue'
import { statePath } from '../config/paths'
import type { SecretValues } from '../protocol/secret-values'

const MAX_HISTORY_LINES = 10_000
/** Past this size the file is cut to half of it. */
const MAX_HISTORY_BYTES = 4_000_000
/** A secret is looked for in this many of the newest lines. In older ones, the same text meant something else. */
const RECENT_LINES = 200

const historyFile = (): string => statePath('shrimp', 'history.v1.jsonl')

export async function readHistory(): Promise<string[]> {
  const text = (await readFile(historyFile(), 'utf8').catch(ifMissing)) ?? ''
  const lines = text.split('\n').flatMap((line) => {
    try {
      return line ? [String(JSON.parse(line))] : []
    } catch {
      return []
    }
  })
  return lines.filter((line, i) => line !== lines[i - 1]).slice(-MAX_HISTORY_LINES)
}

async function append(line: string): Promise<void> {
  await appendFile(historyFile(), `\n${JSON.stringify(line)}`, { mode: 0o600 })
  if ((await stat(historyFile())).size < MAX_HISTORY_BYTES) return
  const text = await readFile(historyFile(), 'utf8')
  await writeAtomic(historyFile(), text.slice(text.indexOf('\n', text.length / 2)))
}

const writes = new Queue()

export const remember = (line: string): Promise<void> => writes.run(() => append(line))

export const hideInHistory = (secrets: SecretValues): Promise<void> =>
  writes.run(async () => {
    const lines = await readHistory()
    const recent = lines.splice(-RECENT_LINES)
    if (!recent.some((line) => secrets.isIn(line))) return
    lines.push(...recent.map((line) => secrets.hide(line)))
    await writeAtomic(historyFile(), lines.map((line) => `\n${JSON.stringify(line)}`).join(''))
  })

import { join } from 'node:path'
import { ownFiles } from '../../../shared/projects/own-files'
import { type Found, MAX_MATCHES, type Match, matchesIn } from '../../../shared/protocol/editor'
import { readForEditing } from '../../../shared/text/editing'

/** Searches the files that the editor can open, as it would show them. */
export async function searchFolder(
  folder: string,
  wanted: string,
  signal: AbortSignal,
): Promise<Found<Match>> {
  const files = ownFiles(folder)
  let items: Match[] = []
  for (const name of files.items.sort()) {
    signal.throwIfAborted()
    const path = join(folder, name)
    const file = await readForEditing(path).catch(() => undefined)
    if (file) items = items.concat(matchesIn(path, file.text, wanted))
    if (items.length > MAX_MATCHES) return { items: items.slice(0, MAX_MATCHES), isCut: true }
  }
  return { items, isCut: files.isCut }
}
